// The pool of the reference sampler: the best schedules so far, from which the rule ELITE is derived.
#pragma once

#include "schedule.hpp"

struct Member {
  long long makespan, span;  // span is the makespan before the last justification
  Times starts[2];           // for a pass in each direction, from a schedule built in the other
  int next;                  // the direction whose starts are the newer

  Member(const Schedule& latest, const Schedule& older) : makespan(latest.makespan), span(older.makespan), next(1 - latest.side) {
    starts[next] = latest.starts(next);
    starts[1 - next] = older.starts(1 - next);
  }
};

struct Pool {
  const Project& p;
  const rcptune::Elite& e;
  long long budget, twin = 0, unit = 0;  // unit is that of the times in which twins are compared
  std::size_t size = 0;
  std::vector<Member> members;  // shortest first, and among equals the newest

  Pool(const Project& project, long long passes) : p(project), e(*p.plan.elite), budget(passes) { advance(0); }

  // Shrinks the pool and the twin distance. Progress is that of the guided part.
  void advance(double progress) {
    size = std::lround(std::clamp(e.pool * std::pow(e.final_pool / e.pool, progress) * std::pow(budget / 1000.0, e.growth), 1.0, 4000.0));
    twin = e.twin * (1 - progress) * p.horizon;
    while (members.size() > size) members.pop_back();
  }

  double bar() const { return members.size() == size ? members.back().makespan : rcptune::kInfinity; }

  long long distance(const Times& a, const Times& b) const {
    long long sum = 0;
    for (int j = 0; j < p.size; j++) sum += std::abs(std::min(a[j] / unit, 255LL) - std::min(b[j] / unit, 255LL));
    return sum;
  }

  // Lets a schedule compete with its twin, or else with the worst member.
  void offer(const Member& m) {
    if (m.makespan > bar()) return;
    if (unit == 0)
      for (unit = 1; 256 * unit <= m.makespan;) unit *= 2;
    Times distances;
    for (const auto& other : members) distances.push_back(distance(m.starts[m.next], other.starts[m.next]));
    const auto nearest = std::min_element(distances.begin(), distances.end());
    if (!members.empty() && *nearest <= twin / unit) {
      const auto rival = members.begin() + (nearest - distances.begin());
      if (rival->makespan < m.makespan) return;
      members.erase(rival);
    }
    members.insert(std::find_if(members.begin(), members.end(), [&](const Member& other) { return other.makespan >= m.makespan; }), m);
    if (members.size() > size) members.pop_back();
  }

  // The resource use between two shares of a member's span, which is cut into 256 steps.
  double work(const Member& m, int side, double low, double high) const {
    const long long begin = 8 * std::llround(32 * low), end = 8 * std::llround(32 * high), scale = (1LL << 40) / std::max(m.span, 1LL);
    long long total = 0;
    for (int j = 0; j < p.size; j++) {
      const long long start = m.starts[side][j];
      total += p.loads[j] * std::max(0LL, std::min((start + p.durations[j]) * scale >> 32, end) - std::max(start * scale >> 32, begin));
    }
    return double(total) * m.span;
  }

  // The first member's starts, and inside the best of some windows the second's.
  Values values(const Member& first, const Member& second, int side, const Values& bias) const {
    const double half = std::min(1.0, e.window * (0.5 + uniform())) / 2;
    double most = -rcptune::kInfinity;
    long long low = 0, high = 0;
    for (int i = 0; i < std::max(e.focus, 1); i++) {
      const double centre = uniform(), from = std::max(0.0, centre - half), to = std::min(1.0, centre + half);
      const double gain = work(second, side, from, to) - work(first, side, from, to);
      if (gain > most) most = gain, low = from * first.makespan, high = to * first.makespan;
    }
    Values result;
    for (int j = 0; j < p.size; j++) {
      const long long ours = first.starts[side][j], theirs = second.starts[side][j];
      const bool inside = (low <= ours && ours <= high) || (low <= theirs && theirs <= high);
      result.push_back(inside ? std::max(0.0, theirs + bias[j] + std::round(e.shake * p.mean_duration * uniform())) : ours);
    }
    return result;
  }

  // Orders the activities by value, each raised above those of its predecessors, with ties at random.
  std::vector<int> sort(Values values, int side) const {
    std::vector<int> list, waiting;
    for (int j = 0; j < p.size; j++) {
      waiting.push_back(p.before[side][j].size());
      if (waiting[j] == 0) list.push_back(j);
    }
    for (std::size_t i = 0; i < list.size(); i++)
      for (int s : p.after[side][list[i]]) {
        values[s] = std::max(values[s], values[list[i]] + 1);
        if (--waiting[s] == 0) list.push_back(s);
      }
    std::shuffle(list.begin(), list.end(), generator);
    std::stable_sort(list.begin(), list.end(), [&](int a, int b) { return values[a] < values[b]; });
    return list;
  }

  // Runs a pass with the rule ELITE, and tells whether it repeats its first member.
  Schedule guided(const rcptune::Pass& pass, double alpha, bool& repeats) const {
    const std::size_t count = members.size(), a = generator() % count, b = count > 1 ? (a + 1 + generator() % (count - 1)) % count : a;
    const Member& first = members[a];
    const int side = uniform() < e.same_way ? 1 - first.next : first.next;
    const auto ranks = values(first, members[b], side, p.priorities(pass, side));
    const auto s = pass.sorted ? Schedule(p, side, sort(ranks, side)) : sample(p, pass, alpha, side, ranks);

    const auto mirrored = s.starts(1 - side);
    int same = 0;
    for (int j = 0; j < p.size; j++) same += mirrored[j] == first.starts[1 - side][j];
    repeats = s.makespan == first.makespan && same >= e.repeat * p.size;
    return s;
  }
};
