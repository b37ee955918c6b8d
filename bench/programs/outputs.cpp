#include "bench/programs/outputs.hpp"

#include <fmt/ranges.h>

#include <set>

#include "bench/verdict.hpp"
#include "cli/shared/json.hpp"
#include "cli/shared/prose.hpp"

namespace pagerank::cli {
namespace {

using ProgramRows = std::vector<const ProgramRun*>;

ProgramRows rows_that_began(std::span<const ProgramRun> runs) {
  ProgramRows rows;
  for (const ProgramRun& run : runs) {
    if (run.graph) rows.push_back(&run);
  }
  return rows;
}

/// A program that gives wrong ranks on any graph may owe its speed on the others to the same fault.
/// So may one whose few digits could hide such a fault.
bool is_comparable(const ProgramRun& run, std::span<const ProgramRun> runs) {
  return run.is_right() && !run.check.few_digits &&
         std::ranges::none_of(runs, [&](const ProgramRun& other) {
           return other.name == run.name && other.graph && !other.failure && !other.is_right();
         });
}

/// Returns the row of our own command, or null if the run cannot be compared with it.
const ProgramRun* rival_of(const ProgramRun& run, std::span<const ProgramRun> runs) {
  const ProgramRun& own = runs[run.own_row];
  return &own != &run && is_comparable(run, runs) && own.is_right() ? &own : nullptr;
}

std::string place_of(const ProgramRun& run) {
  return run.graph_name + (run.varied.empty() ? "" : "/" + run.varied);
}

std::vector<std::string> sentences_on(const ProgramRun& run) {
  if (run.failure && !run.failure->sentence.empty()) return {run.failure->sentence};
  return sentences_of(run.check);
}

/// Rows that fail in the same words share one note.
std::string notes_on(const ProgramRows& rows) {
  std::string notes;
  std::set<std::string> said;
  for (const ProgramRun* run : rows) {
    std::string text = fmt::format("{}", fmt::join(sentences_on(*run), " "));
    if (text.empty() || !said.insert(run->name + '\n' + text).second) continue;
    text = printable(fmt::format("{} on {}: {}", run->name, place_of(*run), text));
    if (!run->error_tail.empty()) {
      text += " Its standard error ends with:";
      for (const std::string& line : split(run->error_tail, '\n')) text += '\n' + printable(line);
    }
    notes += wrapped(text);
  }
  return notes;
}

std::string whether_right(const ProgramRows& rows) {
  const auto first = std::ranges::find_if_not(rows, &ProgramRun::is_right);
  if (first == rows.end()) {
    const bool coarse = std::ranges::any_of(rows, [](auto* run) { return run->check.few_digits; });
    // The default graph has no dead ends, so it cannot show a program that mishandles them.
    const bool met_dead_ends = std::ranges::any_of(
        rows, [](auto* run) { return run->graph.value().counts.dead_ends > 0; });
    return fmt::format(
        "Yes{}{}.{}", rows.size() > 1 ? ", in every case" : "",
        coarse ? ", but it prints too few digits to tell much, or to be compared with ours" : "",
        met_dead_ends ? ""
                      : " It has met no node without out-links, which many programs get wrong; "
                        "--dead-ends=0.1 gives a random graph some.");
  }
  const auto right = std::ranges::count_if(rows, &ProgramRun::is_right);
  return fmt::format("{}. On {}: {}",
                     right == 0 ? "No" : fmt::format("Only in {} of {} cases", right, rows.size()),
                     place_of(**first), fmt::join(sentences_on(**first), " "));
}

/// Says for each graph how far the program is from our fastest case.
std::string how_far(const ProgramRows& rows, std::span<const ProgramRun> runs) {
  std::vector<std::string> parts;
  for (const ProgramRun* run : rows) {
    const ProgramRun* own = rival_of(*run, runs);
    const bool is_beaten = std::ranges::any_of(rows, [&](const ProgramRun* other) {
      return other->own_row == run->own_row && other->is_right() &&
             other->wall.median() < run->wall.median();
    });
    if (own == nullptr || is_beaten) continue;
    parts.push_back(fmt::format("on {}, {}", place_of(*run),
                                contrast({run->name, run->wall}, {own->name, own->wall})));
    if (own->check.listed != run->check.listed) {
      parts.back() += fmt::format(" (it lists {} nodes, and pagerank {})", run->check.listed,
                                  own->check.listed);
    }
  }
  if (parts.empty()) return {};
  const int threads = rows[0]->threads();
  return fmt::format("Each as a whole process, from the file to the ranks: {}.{}",
                     fmt::join(parts, "; "),
                     threads == 1 || rows[0]->command.names("threads")
                         ? ""
                         : fmt::format(" We use {} threads; --threads=1 gives us one.", threads));
}

/// Compares the smallest and the largest graph with the same settings, if possible of one model.
std::string how_it_grows(ProgramRows rows) {
  std::erase_if(rows, [](const ProgramRun* run) { return !run->is_right(); });
  if (rows.empty()) return {};
  const auto edges_of = [](const ProgramRun* run) {
    return static_cast<double>(run->graph.value().counts.edges);
  };
  const ProgramRun* large = std::ranges::max(rows, {}, edges_of);
  std::erase_if(rows, [&](const ProgramRun* run) {
    return run->varied != large->varied || 2 * edges_of(run) > edges_of(large);
  });
  if (rows.empty()) return {};
  const auto is_unlike = [&](const ProgramRun* run) {
    return run->settings.source() != large->settings.source();
  };
  const ProgramRun* small = std::ranges::min(
      rows, {}, [&](auto* run) { return std::pair(is_unlike(run), edges_of(run)); });
  return fmt::format(
      "From {} to {} the edges grow {} times, and its time {} times, from {} to {}.{}",
      small->graph_name, place_of(*large), ratio_in_words(edges_of(large) / edges_of(small)),
      ratio_in_words(large->wall.median() / small->wall.median()),
      human_seconds(small->wall.median()), human_seconds(large->wall.median()),
      is_unlike(small) ? " These graphs differ in kind too; a list for --N varies the size alone."
                       : "");
}

}  // namespace

std::string table_of(std::span<const ProgramRun> runs) {
  const ProgramRows rows = rows_that_began(runs);
  if (rows.empty()) return {};
  std::size_t graph_width = 5;
  std::size_t name_width = 7;
  for (const ProgramRun* run : rows) {
    graph_width = std::max(graph_width, run->graph_name.size());
    name_width = std::max(name_width, printable(run->name).size());
  }
  std::string text = "\nPrograms, each as a whole process\n";
  const auto add_row = [&](const auto&... cells) {
    const std::string line =
        fmt::format("{2:<{0}}  {3:<{1}}  {4:<10} {5:>10} {6:>8} {7:>10} {8:>8} {9:>8}  {10}",
                    graph_width, name_width, cells...);
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  };
  const auto time_of = [](const Samples& samples) {
    return samples.seconds.empty() ? "-" : human_seconds(samples.median());
  };
  add_row("graph", "program", "verdict", "wall", "x ours", "solve", "peak MiB", "listed", "");
  for (const ProgramRun* run : rows) {
    const ProgramRun* own = rival_of(*run, runs);
    const std::string causes = run->failure ? "" : cause_names(run->check, ", ");
    add_row(
        run->graph_name, printable(run->name), run->verdict(), time_of(run->wall),
        own != nullptr ? ratio_in_words(run->wall.median() / own->wall.median()) : "-",
        time_of(run->solve), mib_cell(run->peak_rss_bytes),
        run->failure ? "-" : std::to_string(run->check.listed),
        run->varied + (causes.empty() ? "" : (run->varied.empty() ? "(" : " (") + causes + ")"));
  }
  return text + notes_on(rows);
}

std::vector<std::string> findings_of_programs(std::span<const ProgramRun> runs) {
  std::vector<std::string> findings;
  std::set<std::string> told{std::string(kOwnProgram)};
  for (const ProgramRun* first : rows_that_began(runs)) {
    if (!told.insert(first->name).second) continue;
    ProgramRows rows = rows_that_began(runs);
    std::erase_if(rows, [&](const ProgramRun* run) { return run->name != first->name; });
    const auto add = [&](const std::string& question, const std::string& answer) {
      if (!answer.empty()) findings.push_back(printable(fmt::format("{} {}", question, answer)));
    };
    add(fmt::format("Is {} right?", first->name), whether_right(rows));
    add(fmt::format("How far is {} from ours?", first->name), how_far(rows, runs));
    add(fmt::format("How does the time of {} grow?", first->name), how_it_grows(rows));
  }
  return findings;
}

std::vector<std::string> report_entries_of(std::span<const ProgramRun> runs) {
  std::vector<std::string> entries;
  for (const ProgramRun* run : rows_that_began(runs)) {
    const PlainGraph& graph = run->graph.value();
    const ProgramRun* own = rival_of(*run, runs);
    Json json;
    json["name"] = run->name;
    json["command"] = run->command.text;
    json["graph"] = json_of_graph(run->settings, graph.counts, graph.weighted);
    json["beta"] = run->settings.solve.beta;
    json["epsilon"] = value_if(run->command.names("epsilon"), run->epsilon());
    json["blocks"] = if_known(run->blocks);
    json["threads"] = value_if(run->command.names("threads"), run->threads());
    json.update(json_of(run->failure ? Check{.remarks = sentences_on(*run)} : run->check));
    json["verdict"] = run->verdict();
    json["standard_error"] = value_if(run->failure.has_value(), run->error_tail);
    json["seconds"] = json_of(run->wall);
    json["solve_seconds"] = json_of(run->solve);
    json["times_ours"] = own != nullptr ? Json(run->wall.median() / own->wall.median()) : Json();
    json["peak_rss_bytes"] = if_known(run->peak_rss_bytes);
    entries.push_back(dump(json));
  }
  return entries;
}

}  // namespace pagerank::cli
