// `pagerank rank --queries` gives one ranking for each of many personalizations, and
// `--threshold` has them pushed instead of solved.
#include "cli/commands/commands.hpp"
#include "pagerank/push.hpp"

namespace pagerank::cli {
namespace {

PushOptions push_options(const Arguments& arguments, const Settings& settings) {
  return {.threshold = parse_real("--threshold", arguments.text("--threshold")),
          .beta = settings.solve.beta,
          .top = settings.top,
          .exclude_seeds = settings.solve.exclude_seeds,
          .verify = arguments.has("--verify")};
}

}  // namespace

void check_threshold_call(const Arguments& arguments, const Settings& settings, RankFormat format) {
  check_push_options(push_options(arguments, settings));
  if (arguments.text("--personalize").empty() && !arguments.has("--queries"))
    wrong_call("--threshold needs seeds, from --personalize or --queries");
  for (const char* flag : {"--epsilon", "--norm", "--max-iterations", "--iterations", "--precision",
                           "--accelerate", "--dangling", "--start", "--checkpoint"}) {
    if (arguments.has(flag))
      wrong_call("{} is for the iteration, which --threshold replaces; leave out one of them",
                 flag);
  }
  if (format == RankFormat::json)
    wrong_call("a JSON report describes an iteration; with --threshold, write a table, tsv or csv");
}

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
  const bool are_many = arguments.has("--queries");
  std::vector<Query> queries =
      are_many ? load_queries(arguments.text("--queries"), graph, run.settings.read, options.note)
               : std::vector<Query>{{arguments.text("--personalize"), options.personalization}};
  std::optional<RankWriter> writer;
  if (output != nullptr) writer.emplace(*output->file(), format, run, process.command(), are_many);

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
  const bool pushes = arguments.has("--threshold");
  const bool verifies = arguments.has("--verify");
  const auto begin_query = [&](double claimed, const std::optional<Verification>& found) {
    const std::string& name = queries[done++].name;
    if (found && !found->verified)
      throw Error(fmt::format("verification failed for the query {}: {}", name, found->failure));
    // Push knows its error exactly, so the check only confirms that.
    error_bound = std::max(error_bound, found && !pushes ? found->error_bound : claimed);
    console.clear();
    if (writer && are_many) writer->begin_query(ShownId(name));
  };
  const auto write = [&](std::span<const RankedNode> nodes) {
    if (writer) writer->add(nodes, graph);
  };
  const auto take_solved = [&](const Ranking& ranking) {
    if (options.iterations == 0 && !ranking.converged()) unconverged.push_back(queries[done].name);
    begin_query(ranking.error_bound(), verifies ? std::optional(ranking.verify()) : std::nullopt);
    ranking.for_each_top(run.settings.top, write);
  };
  const auto take_pushed = [&](const LocalRanking& ranking) {
    begin_query(ranking.error, ranking.verification);
    write(ranking.best);
  };
  PushOptions local = pushes ? push_options(arguments, run.settings) : PushOptions();
  local.progress = options.progress;
  if (!options.among.empty()) local.among = [&](Node node) -> bool { return options.among[node]; };
  timed(run.solve, [&] {
    pushes ? push_many(graph, next, take_pushed, local)
           : solve_many(graph, next, take_solved, options);
    return 0;
  });
  if (writer) writer->finish();
  if (output != nullptr) output->commit();

  const std::string accuracy =
      pushes ? fmt::format("; {}L1 error {}{:.3g}", verifies ? "verified, " : "",
                           are_many ? "up to " : "", error_bound)
             : accuracy_in_words(error_bound, verifies);
  console.note(fmt::format("{}; built in {}, solved and written in {}{}", counted(done, "ranking"),
                           human_seconds(run.build.median()), human_seconds(run.solve.median()),
                           accuracy));
  if (unconverged.empty()) return kDone;
  console.warn(fmt::format(
      "not converged: {} of {}, first the query {}; raise --max-iterations or --epsilon{}",
      unconverged.size(), counted(done, "ranking"), unconverged.front(),
      options.accelerate ? "" : ", or give --accelerate"));
  return kNotConverged;
}

}  // namespace pagerank::cli
