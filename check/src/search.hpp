// A Search looks for the causes that explain one listing.
//
// Every combination of causes is first held against a few probes, which is cheap. One that passes
// is then held against all nodes, and a node at which it fails becomes a further probe.
//
// An explanation is given only if every combination that fits contains it. If the program's true
// faults are in the table, their combination fits too, so no false cause can be named.
//
// Some programs also select their best nodes wrongly. So a combination that gives every score but
// would list other nodes counts too, as long as none gives both.
#pragma once

#include "check/src/series.hpp"

namespace pagerank::detail {

struct Explanation {
  Faults faults;
  FaultValues values;
  bool omits = false;  // The listing lacks a node that these faults put above its lowest score.

  /// Tells whether `other` is of no further interest if this one fits.
  [[nodiscard]] bool covers(const Explanation& other) const {
    return omits != other.omits ? other.omits : (faults & other.faults) == faults;
  }
};

class Search {
 public:
  /// Explanations must fit within `tolerance`. `options` must outlive the search.
  Search(Listing listing, std::vector<Probe> probes, double tolerance, const CheckOptions& options);

  /// Tries a graph that differs from the right one by `reading`: by one fault, or by none.
  void try_graph(const Graph& graph, Faults reading, const Tick& tick);

  /// Tells whether further graphs can no longer lead to an explanation.
  [[nodiscard]] bool is_undecided() const {
    return gave_up_ || (fitting_.size() > 1 && !fitting_[0].omits);
  }
  /// Returns the explanations that fit, without those that Explanation::covers() makes redundant,
  /// such as one that only adds faults to another.
  [[nodiscard]] const std::vector<Explanation>& fitting() const { return fitting_; }

 private:
  struct Candidate {
    Faults faults;
    double beta = 0;
    std::uint32_t steps = 0;
    bool omits = false;
    double misfit = 0;  // The misfit is the largest at any listed node so far.
  };
  /// A Family has the candidates of one convention, in the order of beta and then of steps.
  struct Family {
    Convention convention;
    std::vector<Candidate> candidates;
  };

  [[nodiscard]] std::uint64_t steps_to_converge(double beta) const;
  [[nodiscard]] std::vector<Candidate> iterations_to_try(bool any_beta) const;
  [[nodiscard]] std::vector<Family> screen(const Graph& graph, Faults reading,
                                           const Tick& tick) const;
  void narrow(Family& family, const Trace& trace) const;
  [[nodiscard]] bool is_covered(const Candidate& candidate) const;

  Listing listing_;
  std::vector<Probe> probes_;
  double tolerance_;
  const CheckOptions* options_;
  std::vector<Explanation> fitting_;
  bool gave_up_ = false;
};

}  // namespace pagerank::detail
