#include "bench/answers.hpp"

#include <fmt/ranges.h>

#include <functional>
#include <map>

#include "bench/verdict.hpp"
#include "cli/shared/caveats.hpp"

namespace pagerank::cli {
namespace {

double solve_seconds(const Measurement* run) { return run->result().solve.median(); }
std::uint64_t blocks_in(const Measurement* run) { return run->result().blocks; }
Method method_of(const RunResult& run) { return run.settings.build.method; }

std::string capitalised(std::string text) {
  text[0] = static_cast<char>(std::toupper(text[0]));
  return text;
}

/// Returns the run's solve as a contender, whose name mentions any caveat that affects its time.
Contender solving(std::string name, const RunResult& run) {
  for (const Caveat& caveat : caveats_of(run)) {
    if (!caveat.brief.empty()) name += ", " + caveat.brief + ",";
  }
  return {name, run.solve};
}

template <class Wanted>
Group those_of(Group group, Wanted wanted) {
  std::erase_if(group, [&](const Measurement* run) { return !wanted(run->result()); });
  return group;
}

Group those_with(const Group& group, Method method) {
  return those_of(group, [&](const RunResult& run) { return method_of(run) == method; });
}

Group with_given_blocks(const Group& group) {
  return those_of(group, std::not_fn(&RunResult::has_auto_blocks));
}

/// Returns null if the group has no run.
const RunResult* fastest(const Group& group) {
  return group.empty() ? nullptr : &std::ranges::min(group, {}, solve_seconds)->result();
}

/// Returns the runs with the fewest and with the most blocks.
std::pair<const RunResult&, const RunResult&> extremes_of(const Group& group) {
  const auto [fewest, most] = std::ranges::minmax(group, {}, blocks_in);
  return {fewest->result(), most->result()};
}

std::string from_to(std::uint64_t from, std::uint64_t to) {
  return fmt::format("from {} to {}", human_bytes(from), human_bytes(to));
}

std::string times_as_long(const RunResult& run, const RunResult& than) {
  return ratio_in_words(run.solve.median() / than.solve.median()) + " times as long";
}

/// Tells why `many` blocks take longer than `few`, as a clause and the figures that show it.
Answer cause_of_delay(const RunResult& few, const RunResult& many) {
  const auto times = [](std::uint64_t before, std::uint64_t after, const char* what) {
    return fmt::format("with {} times the {}",
                       ratio_in_words(static_cast<double>(after) / static_cast<double>(before)),
                       what);
  };
  const std::string read =
      times(few.bytes_read_per_sweep(), many.bytes_read_per_sweep(), "bytes read");
  if (method_of(many) == Method::block_based) return {"each block reads the whole matrix", read};
  if (many.layout.ranks != Storage::memory)
    return {"each block reads all old ranks from disk", read};
  const std::uint64_t before = few.modelled_cache_bytes().value_or(0);
  const std::uint64_t after = many.modelled_cache_bytes().value_or(0);
  // The binned kernel fetches each old rank once, and a tiny vector needs no fetching at all.
  const bool is_tiny = many.counts.nodes * sizeof(double) <= 2 * processor().l1_bytes;
  if (after < before + before / 10 || before == 0 || few.kernel == "binned" || is_tiny) {
    return {"its work falls into more and smaller pieces",
            fmt::format("with {} links a block instead of {}", many.counts.edges / many.blocks,
                        few.counts.edges / few.blocks)};
  }
  const std::string fetches = "each block fetches the old ranks through the caches again";
  const std::string traffic = times(before, after, "modelled traffic");
  if (many.settings.build.kernel == Kernel::plain)
    return {"the links are cut into more triplets, and " + fetches, traffic};
  return {fetches + (many.kernel == "binned" ? ", which the binned kernel only partly avoids" : ""),
          traffic};
}

/// Compares the fastest run that has `kOption` at its default with the fastest that has another
/// value of it and as many blocks.
template <auto kOption>
Answer default_against_other(const Group& group) {
  const auto value = [](const RunResult& run) { return run.settings.build.*kOption; };
  const auto* one =
      fastest(those_of(group, [&](auto& run) { return value(run) == BuildOptions{}.*kOption; }));
  if (one == nullptr) return {};
  const auto* other = fastest(those_of(
      group, [&](auto& run) { return value(run) != value(*one) && run.blocks == one->blocks; }));
  if (other == nullptr) return {};
  const std::string name = name_of(value(*one));
  const std::string other_name = name_of(value(*other));
  Answer answer = race(solving(name, *one), solving(other_name, *other), capitalised(name) + " is",
                       capitalised(other_name) + " is", "Neither is");
  answer.figures = fmt::format("with {}, {}", counted(one->blocks, "block"), answer.figures);
  return answer;
}

std::string with_blocks(const RunResult& run) {
  if (method_of(run) == Method::unblocked) return "unblocked";
  if (run.has_auto_blocks()) return fmt::format("{} with --blocks=auto", name_of(method_of(run)));
  return fmt::format("{} with {}", name_of(method_of(run)), counted(run.blocks, "block"));
}

/// Returns a text such as " Block-based takes up to 21 times as long, and unblocked is about as
/// fast."
std::string other_methods(const Group& group, const RunResult& best) {
  std::vector<std::string> clauses;
  for (const Method method : {Method::block_stripe, Method::block_based, Method::unblocked}) {
    const Group own = those_with(group, method);
    if (own.empty() || method == method_of(best)) continue;
    const RunResult& slowest = std::ranges::max(own, {}, solve_seconds)->result();
    const Order order = order_of(best.solve, slowest.solve);
    clauses.push_back(solving(name_of(method), slowest).name +
                      (order == Order::faster
                           ? fmt::format(" takes {}{}", own.size() > 1 ? "up to " : "",
                                         times_as_long(slowest, best))
                       : order == Order::too_scattered
                           ? " has times too scattered to set against " + with_blocks(best)
                           : " is about as fast as " + with_blocks(best)));
  }
  return clauses.empty()
             ? ""
             : fmt::format(" {}.", capitalised(fmt::format("{}", fmt::join(clauses, ", and "))));
}

/// Returns the advice for ranks on disk, or an empty text unless more blocks are seen to save
/// memory.
std::string advice_on_disk(const Group& group, Method method) {
  const auto [few, many] = extremes_of(those_with(group, method));
  const std::uint64_t before = few.peak_rss_bytes.value_or(0);
  const std::uint64_t after = many.peak_rss_bytes.value_or(before);
  if (few.blocks == many.blocks || before <= after) return "";
  const Group as_many =
      those_of(group, [blocks = many.blocks](auto& run) { return run.blocks == blocks; });
  return fmt::format(
      "With the ranks on disk, use {} with the fewest blocks that fit your memory. "
      "From {} to {} on {}, peak memory falls {}, and the solve goes from {} to {}.{}",
      name_of(method), few.blocks, counted(many.blocks, "block"), graph_label(few.settings),
      from_to(before, after), human_seconds(few.solve.median()), human_seconds(many.solve.median()),
      other_methods(as_many, many));
}

/// `best` chose its own blocks, and `given` are the runs of its method that did not.
std::string auto_against_given(const RunResult& best, const Group& given) {
  std::string text =
      fmt::format(" It chose {} and the {} kernel.", counted(best.blocks, "block"), best.kernel);
  const RunResult* rival = fastest(given);
  if (rival == nullptr || order_of(best.solve, rival->solve) != Order::faster) return text;
  return text + fmt::format(" With --blocks={} the {} kernel runs, and takes {}.", rival->blocks,
                            rival->kernel, times_as_long(*rival, best));
}

std::string advice_for_speed(const Group& group, const RunResult& best) {
  const Group own = with_given_blocks(those_with(group, method_of(best)));
  const auto use = [&](const std::string& advice) {
    return fmt::format("Use {}, which solves {} in {}.", advice, graph_label(best.settings),
                       human_seconds(best.solve.median()));
  };
  if (best.has_auto_blocks())
    return use(with_blocks(best)) + auto_against_given(best, own) + other_methods(group, best);
  const auto [from, to] = extremes_of(
      those_of(own, [&](auto& run) { return order_of(best.solve, run.solve) == Order::level; }));
  std::string text =
      use(from.blocks == to.blocks ? with_blocks(best)
                                   : fmt::format("{} with {} to {} blocks",
                                                 name_of(method_of(best)), from.blocks, to.blocks));
  const RunResult& many = extremes_of(own).second;
  if (many.blocks > best.blocks && order_of(best.solve, many.solve) == Order::faster) {
    text += fmt::format(" With {} blocks it takes {}, because {}.", many.blocks,
                        times_as_long(many, best), cause_of_delay(best, many).verdict);
  }
  return text + other_methods(group, best);
}

/// Returns the fastest run with stripes and the fastest without blocks. Either may be null.
std::pair<const RunResult*, const RunResult*> striped_and_unblocked(const Group& group) {
  const Group striped =
      those_of(those_with(group, Method::block_stripe), [](auto& run) { return run.blocks > 1; });
  return {fastest(striped), fastest(those_with(group, Method::unblocked))};
}

}  // namespace

Answer race(const Contender& one, const Contender& other, const std::string& if_faster,
            const std::string& if_slower, const std::string& if_level) {
  const Order order = order_of(one.samples, other.samples);
  return {order == Order::faster    ? if_faster
          : order == Order::slower  ? if_slower
          : order == Order::level   ? if_level
          : order == Order::too_few ? "There are too few samples to tell"
                                    : "The samples are too scattered to tell",
          contrast(one, other)};
}

Answer building_against_solving(const Group& group) {
  const RunResult& run = *fastest(group);
  const std::string making = run.settings.input.empty() ? "generating" : "reading";
  const std::string iterating =
      run.settings.solve.iterations == 0
          ? "solving"
          : "solving for only " + counted(run.residuals.size(), "iteration");
  return race({making, run.build}, {iterating, run.solve}, "Solving does",
              capitalised(making) + " does", "Neither does");
}

Answer more_blocks(const Group& group) {
  const Group given = with_given_blocks(group);
  if (given.empty()) return {};
  const auto [few, many] = extremes_of(given);
  if (few.blocks == many.blocks) return {};
  const std::string method = capitalised(name_of(method_of(few)));
  const Answer cause = cause_of_delay(few, many);
  Answer answer = race(solving("using " + std::to_string(few.blocks), few),
                       solving("using " + counted(many.blocks, "block"), many),
                       method + " slows down, because " + cause.verdict, method + " speeds up",
                       method + " takes the same time");
  const bool slows = order_of(few.solve, many.solve) == Order::faster;
  if (!answer.verdict.starts_with(method)) answer.verdict += " for " + name_of(method_of(few));
  if (slows) answer.figures += ", " + cause.figures;
  const RunResult& best = *fastest(given);
  if (differ(best.solve, few.solve) && differ(best.solve, many.solve))
    answer.figures += fmt::format(", though {} are fastest", best.blocks);
  if (many.layout.ranks != Storage::memory && few.peak_rss_bytes && many.peak_rss_bytes)
    answer.figures +=
        ", while peak memory goes " + from_to(*few.peak_rss_bytes, *many.peak_rss_bytes);
  return answer;
}

Answer blocks_against_none(const Group& group) {
  const auto [striped, unblocked] = striped_and_unblocked(group);
  if (striped == nullptr || unblocked == nullptr) return {};
  Answer answer = race(solving(with_blocks(*striped), *striped), solving("unblocked", *unblocked),
                       "Yes", "No", "No, they are level");
  // With the tuned kernel and the ranks in memory, a run without tiles has its edges as CSR.
  const bool builds_csr = unblocked->settings.build.kernel == Kernel::tuned &&
                          unblocked->layout.ranks == Storage::memory &&
                          unblocked->layout.tile_size == 0;
  if (builds_csr && order_of(striped->build, unblocked->build) == Order::faster)
    answer.remark =
        "Unblocked's slower build is partly our choice: it goes through the edges twice.";
  return answer;
}

Answer size_at_which_blocks_pay(const Group& group) {
  std::map<std::uint64_t, Group> by_size;
  for (const Measurement* run : group) by_size[run->result().counts.nodes].push_back(run);
  std::vector<std::string> ratios;
  std::uint64_t paying_from = 0;
  for (const auto& [nodes, runs] : by_size) {
    const auto [striped, unblocked] = striped_and_unblocked(runs);
    if (striped == nullptr || unblocked == nullptr) continue;
    const Order order = order_of(striped->solve, unblocked->solve);
    if (order == Order::too_few) return {};
    paying_from = order != Order::faster ? 0 : paying_from == 0 ? nodes : paying_from;
    ratios.push_back(fmt::format(
        "{} at {}", ratio_in_words(unblocked->solve.median() / striped->solve.median()), nodes));
  }
  if (ratios.size() < 2) return {};
  return {paying_from == 0 ? "They are not seen to pay at the largest size"
          : paying_from == by_size.begin()->first
              ? "They pay at every size here"
              : fmt::format("Of these sizes, they pay from {} nodes on", paying_from),
          fmt::format("the time of unblocked over that of the best stripes is {} nodes",
                      fmt::join(ratios, ", "))};
}

Answer plain_against_tuned(const Group& group) {
  return default_against_other<&BuildOptions::kernel>(group);
}
Answer cold_against_warm(const Group& group) {
  return default_against_other<&BuildOptions::cache>(group);
}

Answer listed_twice(const Group& group) {
  if (group.size() < 2) return {};
  const char* differs = "No, so distrust differences of that size";
  return race(solving("the first", group[0]->result()), solving("the second", group[1]->result()),
              differs, differs, "Yes");
}

std::string in_short(const Group& group) {
  const RunResult* best = fastest(group);
  const std::string graph = graph_label(best->settings);
  if (group.size() == 1) {
    return fmt::format(
        "{} is {} in {}. Solving it takes {}, and {}.", graph,
        best->settings.input.empty() ? "generated" : "read", human_seconds(best->build.median()),
        counted(best->residuals.size(), "iteration"), human_seconds(best->solve.median()));
  }
  if (order_of(best->solve, best->solve) == Order::too_few) {
    return fmt::format("On {}, {} took the least time, {}. That rests on too few samples to trust.",
                       graph, with_blocks(*best), human_seconds(best->solve.median()));
  }
  // The default method is advised unless another is seen to beat it, or memory is what counts.
  const RunResult* striped = fastest(those_with(group, Method::block_stripe));
  const bool on_disk = best->layout.ranks != Storage::memory;
  if (striped != nullptr && (on_disk || !differ(striped->solve, best->solve))) best = striped;
  const std::string for_memory = on_disk ? advice_on_disk(group, method_of(*best)) : "";
  return for_memory.empty() ? advice_for_speed(group, *best) : for_memory;
}

}  // namespace pagerank::cli
