// bench_micro times the parts on their own, and the machine's limit. Rates are per wall second.
#include <benchmark/benchmark.h>

#include <algorithm>

#include "base/src/machine.hpp"
#include "base/src/parallel.hpp"
#include "pagerank/generate.hpp"
#include "solver/src/kernels/edge_loops.hpp"
#include "solver/src/kernels/vector_kernels.hpp"
#include "solver/src/solution.hpp"

namespace {

using benchmark::State;
using pagerank::detail::Buffer;
using pagerank::detail::kMiB;

constexpr int kIterations = 16;

pagerank::GeneratorOptions sized(const State& state) {
  return {.nodes = static_cast<std::uint64_t>(state.range(0))};
}

template <class Work>
void repeat(State& state, std::uint64_t items, Work work) {
  while (state.KeepRunning()) work();
  state.SetItemsProcessed(static_cast<std::int64_t>(state.iterations() * items));
}

/// Items are bytes, read by every core from an array of range(0) MiB.
void stream_read(State& state) {
  const std::size_t parts = state.range(0) * 4;
  constexpr std::size_t kWords = kMiB / 4 / sizeof(std::uint64_t);
  const Buffer<std::uint64_t> words(parts * kWords);
  std::fill_n(words.data(), words.size(), 1);
  repeat(state, words.size() * sizeof(std::uint64_t), [&] {
    pagerank::detail::parallel_for(parts, pagerank::detail::available_cores(), [&](auto part, int) {
      const std::uint64_t* first = &words[part * kWords];
      std::uint64_t sum = 0;
      for (std::size_t line = 0; line < kWords; line += 8) {
        __builtin_prefetch(first + line + 256);
        sum += first[line];  // One word brings in its whole cache line.
      }
      benchmark::DoNotOptimize(sum);
    });
  });
}

/// One core adds edges into range(0) sums. Items are edges.
template <class Real>
void edge_kernel(State& state) {
  constexpr std::size_t kEdges = 32768;
  std::vector<std::uint16_t> sources(kEdges);
  std::vector<std::uint16_t> destinations(kEdges);
  for (std::size_t edge = 0; edge < kEdges; ++edge) {
    sources[edge] = static_cast<std::uint16_t>(edge / 8);
    destinations[edge] = static_cast<std::uint16_t>(pagerank::detail::mix(edge) % state.range(0));
  }
  const std::vector<Real> shares(kEdges, 1);
  std::vector<Real> sums(state.range(0));
  const pagerank::detail::EdgeRun<pagerank::detail::FromSources<Real>> run{
      destinations.data(), nullptr, kEdges, {sources.data(), shares.data()}};
  repeat(state, kEdges, [&] { add_values(run, sums.data()); });
}

/// One core finishes the ranks of range(0) nodes. Items are nodes.
void node_kernel(State& state) {
  const std::size_t count = state.range(0);
  const std::vector<double> ones(count, 1);
  std::vector<double> shares(count);
  std::vector<double> ranks(count);
  const double teleport = 0.5;
  pagerank::detail::Totals totals;
  const pagerank::detail::Finish<double> job{
      {count, 1, &totals}, ones.data(),   &teleport,    nullptr,
      ones.data(),         shares.data(), ranks.data(), ranks.data()};
  repeat(state, count, [&] { pagerank::detail::vector_kernels().finish(job); });
}

/// Items are edges, both in generate() and in iterate().
void generate(State& state) {
  const pagerank::BuildOptions build{.blocks = static_cast<std::uint64_t>(state.range(1))};
  repeat(state, pagerank::generate(sized(state), build).edges(),
         [&] { benchmark::DoNotOptimize(pagerank::generate(sized(state), build)); });
}

void iterate(State& state, pagerank::Method method) {
  const pagerank::Graph graph = pagerank::generate(sized(state), {.method = method});
  repeat(state, graph.edges() * kIterations,
         [&] { benchmark::DoNotOptimize(solve(graph, {.iterations = kIterations})); });
}

void iterate_tuned(State& state) { iterate(state, pagerank::Method::block_stripe); }
void iterate_csr_baseline(State& state) { iterate(state, pagerank::Method::unblocked); }

/// top_by_heap() and top_by_full_sort() both find the best 100 nodes. Items are nodes.
void top_by_heap(State& state) {
  const pagerank::Ranking ranking = solve(pagerank::generate(sized(state)));
  repeat(state, state.range(0), [&] { benchmark::DoNotOptimize(ranking.top(100)); });
}

void top_by_full_sort(State& state) {
  const pagerank::Ranking ranking = solve(pagerank::generate(sized(state)));
  const double* ranks = std::get<0>(pagerank::detail::RankingAccess::solution(ranking).ranks).at(0);
  repeat(state, state.range(0), [&] {
    std::vector<pagerank::RankedNode> all(state.range(0));
    for (pagerank::Node node = 0; node < all.size(); ++node) all[node] = {node, ranks[node]};
    std::sort(all.begin(), all.end(), [](auto a, auto b) { return a.rank > b.rank; });
    benchmark::DoNotOptimize(all[99]);
  });
}

BENCHMARK(stream_read)->Arg(4)->Arg(1024)->UseRealTime();
BENCHMARK(edge_kernel<float>)->Arg(2048)->Arg(65536)->UseRealTime();
BENCHMARK(edge_kernel<double>)->Arg(2048)->Arg(65536)->UseRealTime();
BENCHMARK(node_kernel)->Arg(4096)->UseRealTime();
BENCHMARK(generate)->ArgsProduct({{100'000, 1'000'000}, {2, 1000}})->UseRealTime();
BENCHMARK(iterate_tuned)->Arg(100'000)->Arg(1'000'000)->Arg(10'000'000)->UseRealTime();
BENCHMARK(iterate_csr_baseline)->Arg(100'000)->Arg(1'000'000)->Arg(10'000'000)->UseRealTime();
BENCHMARK(top_by_heap)->Arg(1'000'000)->UseRealTime();
BENCHMARK(top_by_full_sort)->Arg(1'000'000)->UseRealTime();

}  // namespace

BENCHMARK_MAIN();
