// A reference sampler for the RCPSP that runs an exported policy of any space.
//
//   rcptune policy export --to cpp --out exported.hpp
//   rcptune convert examples/house.csv --out house.rcp
//   g++ -std=c++17 -O2 -I. examples/cpp/sampler.cpp -o sampler
//   ./sampler 1000 house.rcp
//
// It prints each project's makespan. It is written to be read beside
// docs/policy-format.md, and to be copied; it is not written for speed.
#include <fstream>
#include <iostream>

#include "pool.hpp"

// The shortest schedule within a budget of passes.
Schedule solve(const Project& p, long long budget) {
  std::optional<Pool> pool;
  if (p.plan.elite) pool.emplace(p, budget);
  std::optional<Schedule> best;
  for (long long iteration = 0, guided = 0, spent = 0; spent < budget && (!best || best->makespan > p.critical_path); iteration++) {
    const auto [pass, alpha] = rcptune::step(p.plan, iteration, spent, budget);
    const bool elite = pass.rule == "ELITE";
    if (elite && guided++ % 4 == 0) pool->advance((double(spent) / budget - pool->e.warm_up) / (1 - pool->e.warm_up));
    const double bar = elite ? pool->bar() : best ? best->makespan : rcptune::kInfinity;
    const int side = pass.direction == "backward" ? kBackward : kForward, polish = elite ? pool->e.polish : 0;
    bool repeats = false;
    Schedule s = elite                               ? pool->guided(pass, alpha, repeats)
                 : pass.direction == "bidirectional" ? sample_both_ends(p, pass, alpha)
                                                     : sample(p, pass, alpha, side, p.priorities(pass, side));
    Schedule older = s;
    for (int justified = 0;; justified++) {
      spent++;
      if (!best || s.makespan < best->makespan) best = s;
      int allowed = pass.justify;
      if (justified == 0 || s.makespan < older.makespan) allowed += pass.rejustify + (s.makespan <= bar ? polish : 0);
      const bool hopeless = s.makespan - bar > pass.tolerance * bar;
      if (justified >= allowed || hopeless || repeats || spent == budget) break;
      older = std::move(s);
      s = Schedule(p, 1 - older.side, older.latest_first(pass.heavy_first));
    }
    if (pool && !repeats) pool->offer(Member(s, older));
  }
  return *best;
}

// Reads Patterson's format, in which the first and the last activity are dummies.
rcptune::Project read(const std::string& path) {
  std::ifstream file(path);
  const auto next = [&] {
    long long number;
    if (!(file >> number) || number < 0) throw std::invalid_argument("it is not a project in Patterson's format");
    return number;
  };
  rcptune::Project p;
  const long long count = next(), resources = next();
  for (int k = 0; k < resources; k++) p.capacities.push_back(next());
  for (int j = 1; j <= count; j++) {
    const long long duration = next();
    Times demands;
    std::vector<int> successors;
    for (int k = 0; k < resources; k++) {
      demands.push_back(next());
      if (demands[k] > p.capacities[k]) throw std::invalid_argument("a demand exceeds its capacity");
    }
    for (long long left = next(); left > 0; left--)
      if (const long long s = next(); s != count) successors.push_back(s - 2);
    if (j == 1 || j == count) continue;
    p.durations.push_back(duration);
    p.demands.push_back(demands);
    p.successors.push_back(successors);
  }
  return p;
}

int main(int count, char** arguments) {
  if (count < 3 || std::atoll(arguments[1]) < 1) {
    std::cerr << "usage: sampler BUDGET INSTANCE.rcp...\n";
    return 2;
  }
  const long long budget = std::atoll(arguments[1]);
  for (int i = 2; i < count; i++) {
    try {
      const Project project(read(arguments[i]), budget);
      std::cout << arguments[i] << " " << solve(project, budget).makespan << "\n";
    } catch (const std::exception& error) {
      std::cerr << arguments[i] << ": " << error.what() << "\n";
      return 1;
    }
  }
}
