// The web model stands in for a crawl. Consecutive pages form hosts of very unequal sizes. A page
// links to its host's first pages (the menu), to a run of pages near itself, and now and then to a
// page that is popular everywhere. Some pages are dead ends, and some small hosts link only to
// themselves. Such closed groups are why a crawl converges by little more than beta a step.
#include <cmath>
#include <numeric>

#include "generator/src/model.hpp"
#include "graph/src/matrix/building/row_set.hpp"

namespace pagerank::detail {
namespace {

constexpr double kDeadEndShare = 0.24;
constexpr double kLargestDegreeOverMean = 256;
constexpr std::uint64_t kLargestHost = 1 << 15;
constexpr std::uint64_t kLargestClosedHost = 64;
constexpr std::int32_t kNearbyPages = 64;
// The next three constants are chances out of 256.
constexpr std::uint64_t kStopSplitting = 48;
constexpr std::uint64_t kClosedHost = 48;
constexpr std::uint64_t kLeavingLink = 12;

struct Host {
  Range pages;
  bool closed = false;
};

class WebModel : public RandomModel {
 public:
  explicit WebModel(const GeneratorOptions& options)
      : RandomModel(options),
        host_key_(Random(options.seed, Purpose::hosts, 0).bits()),
        largest_host_(std::clamp<std::uint64_t>(options.nodes / 16, 16, kLargestHost)) {
    const double mean = static_cast<double>(options.min_degree + options.max_degree) / 2;
    dead_end_below_ = static_cast<std::uint64_t>(std::max(kDeadEndShare, 1 - mean) * 0x1p32);
    degree_scale_ = std::max(0.0, mean / (1 - kDeadEndShare) - 0.5);
    largest_degree_ =
        std::min(kLargestDegreeOverMean * mean, static_cast<double>(options.nodes - 1));
    shape_.chunk_edges += shape_.chunk_edges / 4 + static_cast<std::uint64_t>(2 * largest_degree_);
    shape_.worker_bytes = static_cast<std::uint64_t>(2 * largest_degree_);
    // The locality is the share of the links that stay in their host.
    shape_.locality = {.cached = 0.95, .short_edges = 0.95};
  }

 private:
  /// Splits the pages at hashed places, again and again, so that no table of hosts is needed.
  [[nodiscard]] Host host_of(std::uint64_t page) const {
    for (Range pages{0, options_.nodes};;) {
      const std::uint64_t bits = mix(mix(host_key_ + pages.begin) + pages.end);
      const std::uint64_t size = pages.size();
      if (size < 16 || (size <= largest_host_ && bits % 256 < kStopSplitting)) {
        return {pages, size <= kLargestClosedHost && (bits >> 8) % 256 < kClosedHost};
      }
      const std::uint64_t cut = pages.begin + size / 8 + ((bits >> 32) * (size * 3 / 4) >> 32);
      (page < cut ? pages.end : pages.begin) = cut;
    }
  }

  void draw_degrees(Random random, Node source, std::span<std::uint32_t> degrees) const override {
    Host host;
    for (std::uint32_t& degree : degrees) {
      if (!host.pages.contains(source)) host = host_of(source);
      const std::uint64_t bits = random.bits();
      const bool has_links = (bits >> 32) >= (host.closed ? 0 : dead_end_below_);
      // Degrees follow Pareto's law with exponent 2. A square root, unlike pow(), is the same in
      // every library.
      const double tail = 0x1p16 / std::sqrt(static_cast<std::uint32_t>(bits) + 1.0) - 1;
      degree = has_links *
               static_cast<std::uint32_t>(std::min(1 + degree_scale_ * tail, largest_degree_));
      ++source;
    }
  }

  /// Links to two runs of the host's other pages. They cannot overlap, so no link needs a test. It
  /// may scribble up to `limit`.
  static void link_within(Range host, Node source, std::uint32_t count, std::uint64_t bits,
                          Node* destinations, const Node* limit) {
    const auto place = static_cast<std::int32_t>(source - host.begin);
    const auto links = static_cast<std::int32_t>(count);
    const auto menu = static_cast<std::int32_t>((bits & 0xFFFF) * (count + 1) >> 16);
    const std::int32_t nearby_end =
        place + kNearbyPages / 2 - static_cast<std::int32_t>((bits >> 16) % kNearbyPages);
    const std::int32_t gap =
        std::clamp(nearby_end, links, static_cast<std::int32_t>(host.size() - 1)) - links;
    const auto write = [=, first_page = static_cast<Node>(host.begin)](std::int32_t link) {
      const std::int32_t other = link + (link < menu ? 0 : gap);
      destinations[link] = first_page + other + (other < place ? 0 : 1);
    };
    // Most rows are short, and a fixed number of links spares them an unpredictable branch.
    constexpr std::int32_t kAtOnce = 16;
    std::int32_t link = 0;
    if (limit - destinations >= kAtOnce) {
#pragma GCC unroll 1
      for (; link < kAtOnce; ++link) write(link);
    }
    for (; link < links; ++link) write(link);
  }

  /// The chance of the p-th most popular page falls as p^(-2/3).
  [[nodiscard]] Node popular_page(double fraction) const {
    const auto popularity = static_cast<std::uint64_t>(fraction * fraction * fraction *
                                                       static_cast<double>(options_.nodes));
    return static_cast<Node>((mix(host_key_ - popularity) >> 32) * options_.nodes >> 32);
  }

  Node* draw_destinations(Random random, Node source, std::span<std::uint32_t> degrees,
                          Node* destinations) const override {
    RowSet chosen(*std::max_element(degrees.begin(), degrees.end()) * kLeavingLink / 256 + 1);
    const Node* limit = destinations + std::reduce(degrees.begin(), degrees.end(), std::size_t{0});
    Host host;
    for (std::uint32_t& degree : degrees) {
      if (!host.pages.contains(source)) host = host_of(source);
      const std::uint64_t bits = random.bits();
      const std::uint64_t leaving = host.closed ? 0 : (degree * kLeavingLink + (bits >> 56)) / 256;
      degree = static_cast<std::uint32_t>(std::min(degree - leaving, host.pages.size() - 1));
      link_within(host.pages, source++, degree, bits, destinations, limit);
      chosen.next_row();
      for (std::uint64_t link = 0; link < leaving; ++link) {
        const Node page = popular_page(random.fraction());
        if (!host.pages.contains(page) && chosen.insert(page)) destinations[degree++] = page;
      }
      destinations += degree;
    }
    return destinations;
  }

  std::uint64_t host_key_;
  std::uint64_t largest_host_;
  std::uint64_t dead_end_below_ = 0;  // A node is a dead end if 32 random bits are below this.
  double degree_scale_ = 0;
  double largest_degree_ = 0;
};

}  // namespace

extern const ModelKind kWebModel{"web", make_model<WebModel>};

}  // namespace pagerank::detail
