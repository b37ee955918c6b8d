// This is the one place that chooses how a graph is solved. The planner
// (graph/src/matrix/planning/) has chosen the layout. The choice here is a pure function of that,
// the spare memory, the caches and the options. So every process of a team makes the same one.
#pragma once

#include <optional>
#include <span>

#include "base/src/machine.hpp"
#include "graph/src/matrix/matrix.hpp"
#include "pagerank/solve.hpp"

namespace pagerank::detail {

/// The names are in the order of the table in kernels/kernel.cpp.
enum class KernelName : std::uint8_t { plain, csr, pull, filter, binned, direct, side_by_side };

/// An Acceleration is what runs between two power steps.
enum class Acceleration : std::uint8_t {
  none,
  narrow_shares,  // acceleration/narrow_shares.cpp sends changes of the shares in two bytes.
  extrapolation,  // acceleration/extrapolator.cpp runs on the sweeps of power_sweeps.cpp.
  gauss_seidel,   // acceleration/extrapolator.cpp runs on the sweeps of gauss_seidel.cpp.
};

/// A Profile is all that the choice knows of a graph.
struct Profile {
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;
  Locality locality{};

  const EdgeLayout* layout = &kSlabLayout;
  Method method = Method::block_stripe;
  std::uint64_t tiles = 0;
  std::uint64_t block_nodes = 0;
  bool ranks_in_memory = true;
  bool ranks_stay_cached = false;
  bool allows_in_links = false;
  /// Such a graph has no dead end, and its in-links show that links lead both ways.
  bool seems_undirected = false;

  // In a team, `own_nodes` and `spare_bytes` describe the process that is worst off.
  std::uint64_t own_nodes = 0;
  std::uint64_t spare_bytes = 0;
};

Profile profile_of(const Matrix& matrix);

struct KernelChoice {
  KernelName name = KernelName::direct;
  std::uint64_t most_bytes = 0;  // The kernel may take so much scratch space.
};

struct Strategy {
  std::size_t width = 1;
  KernelChoice for_doubles{};
  KernelChoice for_floats{};
  KernelChoice for_narrow_shares{};

  Acceleration at_first = Acceleration::none;
  Acceleration when_slow = Acceleration::none;
  /// This acceleration takes over if the solve is overdue; see acceleration/pace.hpp. Without it,
  /// the solve is not watched.
  std::optional<Acceleration> when_overdue{};
  bool opens_with_leg = false;  // If it is set, a leg runs before the first power step.
  std::size_t cycle = 0;        // So many sweeps lie between two extrapolations.
  bool narrow_shares_resident = true;

  [[nodiscard]] const KernelChoice& kernel_for(std::size_t share_bytes) const {
    return share_bytes == sizeof(double)  ? for_doubles
           : share_bytes == sizeof(float) ? for_floats
                                          : for_narrow_shares;
  }
  /// Returns the acceleration for a solve that has had these residuals so far.
  [[nodiscard]] Acceleration acceleration_after(std::span<const double> residuals) const;
};

/// Chooses for so many `vectors`, which differ in their personalization alone.
Strategy choose(const Profile& graph, const Caches& caches, const SolveOptions& options,
                std::size_t vectors);

/// Single precision can follow a change until it has shrunk by this much. Then a leg ends.
constexpr double kFloatReduction = 1e-5;
/// Narrow shares lose nothing, but their sums are floats, whose rounding errors are never mended.
constexpr double kNarrowReduction = 2e-8;
/// Extrapolating over so many sweeps mostly shrinks the residual by this much. A cycle ends early
/// if that would be enough.
constexpr std::size_t kSweepsForAGain = 4;
constexpr double kHopedReduction = 0.2;
/// Starting and ending a leg cost about as much as so many power steps.
constexpr double kStepsALegCosts = 3;

}  // namespace pagerank::detail
