// `pagerank rank --queries` gives one ranking for each of many personalizations.
#include "cli/commands/commands.hpp"

namespace pagerank::cli {

void check_queries_call(const Arguments& arguments, RankFormat format) {
  if (arguments.text("--queries").empty()) wrong_call("--queries names no file");
  if (arguments.text("--queries") == "-" && arguments.text("FILE") == "-")
    wrong_call("standard input can give the graph or the queries, not both");
  for (const char* flag : {"--personalize", "--checkpoint"}) {
    if (arguments.has(flag)) wrong_call("give --queries or {}, not both", flag);
  }
  if (format == RankFormat::json || format == RankFormat::brackets)
    wrong_call("--queries writes a table, tsv or csv, not {}", name_of(format));
}

ExitStatus rank_queries(Process& process, const Arguments& arguments, const Graph& graph,
                        RunResult& run, RankFormat format, OutputFile* output) {
  Console& console = process.console;
  SolveOptions options = run.settings.solve;
  std::vector<Query> queries =
      load_queries(arguments.text("--queries"), graph, run.settings.read, options.note);
  std::optional<RankWriter> writer;
  if (output != nullptr) writer.emplace(*output->file(), format, run, process.command(), true);

  std::size_t given = 0;
  std::size_t done = 0;
  std::vector<std::string> unconverged;
  double error_bound = 0;
  options.progress = [&](std::string_view, double, double) {
    console.progress("ranking", static_cast<double>(done), static_cast<double>(queries.size()));
  };
  const auto next = [&]() -> std::optional<NodeValues> {
    if (given == queries.size()) return std::nullopt;
    return std::move(queries[given++].values);
  };
  const auto visit = [&](const Ranking& ranking) {
    const std::string& name = queries[done++].name;
    if (arguments.has("--verify")) {
      const Verification found = ranking.verify();
      if (!found.verified)
        throw Error(fmt::format("verification failed for the query {}: {}", name, found.failure));
      error_bound = std::max(error_bound, found.error_bound);
    } else {
      error_bound = std::max(error_bound, ranking.error_bound());
    }
    if (options.iterations == 0 && !ranking.converged()) unconverged.push_back(name);
    console.clear();
    if (writer) writer->begin_query(ShownId(name));
    ranking.for_each_top(run.settings.top, [&](std::span<const RankedNode> round) {
      if (writer) writer->add(round, graph);
    });
  };
  timed(run.solve, [&] {
    solve_many(graph, next, visit, options);
    return 0;
  });
  if (writer) writer->finish();
  if (output != nullptr) output->commit();

  console.note(fmt::format("{}; built in {}, solved and written in {}{}", counted(done, "ranking"),
                           human_seconds(run.build.median()), human_seconds(run.solve.median()),
                           accuracy_in_words(error_bound, arguments.has("--verify"))));
  if (unconverged.empty()) return kDone;
  console.warn(fmt::format(
      "not converged: {} of {}, first the query {}; raise --max-iterations or --epsilon{}",
      unconverged.size(), counted(done, "ranking"), unconverged.front(),
      options.accelerate ? "" : ", or give --accelerate"));
  return kNotConverged;
}

}  // namespace pagerank::cli
