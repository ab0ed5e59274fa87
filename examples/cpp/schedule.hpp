// The passes of the reference sampler: the schemes, the draw and justification.
#pragma once

#include <numeric>
#include <random>
#include <tuple>

#include "exported.hpp"

using Times = std::vector<long long>;
using Values = std::vector<double>;
constexpr int kForward = 0, kBackward = 1;

inline std::mt19937_64 generator(1);
inline double uniform() { return std::generate_canonical<double, 53>(generator); }

// A project without dummies, and the plan that the policy gives it.
struct Project : rcptune::Project {
  int size, resources;
  std::vector<std::vector<int>> after[2], before[2];  // by direction
  Times loads;                                        // summed shares of the resources, in 1,024ths
  long long horizon, critical_path;
  double mean_duration;
  Values scarcity;
  rcptune::Plan plan;

  Project(const rcptune::Project& data, long long budget)
      : rcptune::Project(data), size(durations.size()), resources(capacities.size()), scarcity(rcptune::scarcity(data)) {
    after[kForward] = before[kBackward] = successors;
    before[kForward].resize(size);
    for (int j = 0; j < size; j++) {
      for (int s : successors[j]) before[kForward].at(s).push_back(j);
      double share = 0;
      for (int k = 0; k < resources; k++) share += demands[j][k] ? double(demands[j][k]) / capacities[k] : 0;
      loads.push_back(1024 * share);
    }
    after[kBackward] = before[kForward];
    horizon = std::accumulate(durations.begin(), durations.end(), 0LL);
    mean_duration = double(horizon) / std::max(size, 1);
    const auto features = rcptune::features(data);
    critical_path = features.critical_path;
    plan = rcptune::lookup(features, budget).plan;
  }

  // An activity without duration occupies nothing.
  long long need(int j, int k) const { return durations[j] ? demands[j][k] : 0; }

  const Values& priorities(const rcptune::Pass& pass, int side) const {
    auto& values = known[{pass.rule, pass.learned, side}];
    if (values.empty()) values = rcptune::priorities(*this, plan, pass, side == kForward ? "forward" : "backward");
    return values;
  }

 private:
  mutable std::map<std::tuple<std::string, int, int>, Values> known;
};

// A schedule in the time of its own direction.
struct Schedule {
  const Project* p;
  int side;
  long long now = 0, makespan = 0;
  Times finish, used;              // used is by period, then resource
  std::vector<int> order;          // of placement
  std::vector<int> ready, waiting; // the activities whose predecessors are placed; how many each still lacks

  Schedule(const Project& project, int direction, const std::vector<int>& list = {})
      : p(&project), side(direction), finish(p->size), used((p->horizon + 1) * p->resources) {
    for (int j = 0; j < p->size; j++) {
      waiting.push_back(p->before[side][j].size());
      if (waiting[j] == 0) ready.push_back(j);
    }
    for (int j : list) place(j);
  }

  // The start times as a direction sees them.
  Times starts(int direction) const {
    Times times;
    for (int j = 0; j < p->size; j++) times.push_back(direction == side ? finish[j] - p->durations[j] : makespan - finish[j]);
    return times;
  }

  long long free(long long t, int k) const { return p->capacities[k] - used[t * p->resources + k]; }

  // Whether j fits in a period, beside another activity if one is given.
  bool fits(int j, long long t, int other = -1) const {
    for (int k = 0; k < p->resources; k++)
      if (p->need(j, k) + (other < 0 ? 0 : p->need(other, k)) > free(t, k)) return false;
    return true;
  }

  long long released(int j) const {
    long long t = 0;
    for (int i : p->before[side][j]) t = std::max(t, finish[i]);
    return t;
  }

  void withdraw(int j) {
    ready.erase(std::remove(ready.begin(), ready.end(), j), ready.end());
    waiting[j] = -1;
  }

  // Starts an activity as early as it can.
  void place(int j) {
    long long start = std::max(now, released(j));
    for (long long t = start; t < start + p->durations[j]; t++)
      if (!fits(j, t)) start = t + 1;
    finish[j] = start + p->durations[j];
    for (long long t = start; t < finish[j]; t++)
      for (int k = 0; k < p->resources; k++) used[t * p->resources + k] += p->demands[j][k];
    makespan = std::max(makespan, finish[j]);
    order.push_back(j);
    withdraw(j);
    for (int s : p->after[side][j])
      if (--waiting[s] == 0) ready.push_back(s);
  }

  // In the parallel scheme, time moves on until something can start.
  std::vector<int> candidates(bool parallel) {
    for (; parallel; now++) {
      std::vector<int> fitting;
      for (int j : ready)
        if (fits(j, now) && released(j) <= now) fitting.push_back(j);
      if (!fitting.empty()) return fitting;
    }
    return ready;
  }

  // The latest time to which another candidate's start would push j.
  long long worst_start(int j, const std::vector<int>& others) const {
    long long worst = now;
    for (int i : others)
      while (i != j && worst < now + p->durations[i] && !fits(j, worst, i)) worst++;
    return worst;
  }

  // The term "fit": how well the demands match what is free now.
  double fit(int j) const {
    double sum = 0;
    for (int k = 0; k < p->resources; k++)
      if (p->need(j, k)) sum += (p->scarcity[k] + 1.0 / p->resources) / 2 * p->need(j, k) * free(now, k) / p->capacities[k] / p->capacities[k];
    return p->mean_duration * sum;
  }

  // Chooses the next activity by RBRS or MRBRS.
  int draw(const rcptune::Pass& pass, double alpha, const Values& values) {
    const bool parallel = pass.scheme == "parallel", wcs = pass.rule == "WCS";
    auto list = candidates(parallel);
    std::sort(list.begin(), list.end());
    double weight = 0;
    if (parallel && pass.learned && p->plan.learned[pass.learned - 1].count("fit")) weight = p->plan.learned[pass.learned - 1].at("fit");
    Values costs;
    for (int j : list) costs.push_back(values[j] - (wcs ? worst_start(j, list) : 0) - (weight ? std::nearbyint(weight * fit(j)) : 0));
    const auto best = std::min_element(costs.begin(), costs.end());
    if (std::isinf(alpha) && pass.rule != "RND") return list[best - costs.begin()];

    const double worst = *std::max_element(costs.begin(), costs.end());
    double epsilon = pass.epsilon;
    if (pass.weighting == "mrbrs") {
      double least = worst - *best;
      for (double cost : costs) least = cost < worst ? std::min(least, worst - cost) : least;
      epsilon = least > 0 ? least / pass.delta : 1;
    }
    Values weights;
    for (double cost : costs) weights.push_back(std::pow((worst - cost + epsilon) / (worst - *best + epsilon), alpha));
    return list[std::discrete_distribution<>(weights.begin(), weights.end())(generator)];
  }

  // The order in which justification places the activities.
  std::vector<int> latest_first(bool heavy_first) const {
    auto list = order;
    if (heavy_first && !std::count(p->durations.begin(), p->durations.end(), 0))
      std::sort(list.begin(), list.end(), [&](int a, int b) { return std::pair(p->loads[a], a) < std::pair(p->loads[b], b); });
    std::stable_sort(list.begin(), list.end(), [&](int a, int b) { return finish[a] < finish[b]; });
    return {list.rbegin(), list.rend()};
  }
};

inline Schedule sample(const Project& p, const rcptune::Pass& pass, double alpha, int side, const Values& values) {
  Schedule s(p, side);
  for (int i = 0; i < p.size; i++) s.place(s.draw(pass, alpha, values));
  return s;
}

// Both ends take turns. The right part then moves left, earliest start first.
inline Schedule sample_both_ends(const Project& p, const rcptune::Pass& pass, double alpha) {
  Schedule ends[] = {{p, kForward}, {p, kBackward}};
  for (int turn = 0; turn < p.size; turn++) {
    const int side = turn % 2, j = ends[side].draw(pass, alpha, p.priorities(pass, side));
    ends[side].place(j);
    ends[1 - side].withdraw(j);
  }
  ends[kForward].now = 0;
  for (int j : ends[kBackward].latest_first(false)) ends[kForward].place(j);
  return ends[kForward];
}
