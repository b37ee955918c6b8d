#include "bench/programs/programs.hpp"

#include <sys/wait.h>

#include <cstring>
#include <filesystem>
#include <set>

namespace pagerank::cli {
namespace {

constexpr std::string_view kSolveMark = "solve_seconds=";

/// Returns our own command, with the stopping rule and the limits that the benchmark was given. It
/// prints its ranks, because with -o it would wait for the disk as other programs do not.
ProgramCommand own_command(const Arguments& arguments, const Settings& settings) {
  const auto bench = os::own_path();
  const std::string program =
      bench ? std::filesystem::path(*bench).replace_filename(kOwnProgram).string() : "pagerank";
  std::string text = "rank {graph} --beta={beta} --epsilon={epsilon} --threads={threads}";
  const SolveOptions& solve = settings.solve;
  if (solve.norm != Norm::l1) text += " --norm=" + name_of(solve.norm);
  if (solve.precision != Precision::float64) text += " --precision=" + name_of(solve.precision);
  if (solve.iterations != 0) text += fmt::format(" --iterations={}", solve.iterations);
  if (arguments.has("--max-iterations"))
    text += fmt::format(" --max-iterations={}", solve.max_iterations);
  if (solve.accelerate) text += " --accelerate";
  if (settings.build.memory != 0) text += fmt::format(" --memory={}", settings.build.memory);
  ProgramCommand command{std::string(kOwnProgram), "pagerank " + text, split(text, ' ')};
  command.words.insert(command.words.begin(), program);
  return command;
}

std::string joined_facets(const Case& entry, std::span<const char* const> facets) {
  std::string text;
  for (const char* facet : facets) {
    for (const auto& [name, value] : entry.facets()) {
      if (name == facet) text += (text.empty() ? "" : "/") + value;
    }
  }
  return text;
}

std::string end_of_file(const std::string& path, std::uint64_t bytes) {
  if (!std::filesystem::is_regular_file(path)) return {};
  const auto file = File::open(path);
  std::string text(std::min(file->size(), bytes), '\0');
  file->read(file->size() - text.size(), std::as_writable_bytes(std::span(text)));
  return text;
}

std::string last_lines(std::string text) {
  constexpr int kLines = 8;
  text.erase(text.find_last_not_of("\r\n") + 1);
  std::size_t start = text.size();
  for (int line = 0; line < kLines && start != std::string::npos; ++line)
    start = start == 0 ? std::string::npos : text.rfind('\n', start - 1);
  return text.substr(start + 1);
}

/// Returns the number of the last "solve_seconds=NUMBER" in the text.
std::optional<double> solve_seconds_in(std::string_view text) {
  const std::size_t mark = text.rfind(kSolveMark);
  if (mark == std::string_view::npos) return std::nullopt;
  text.remove_prefix(mark + kSolveMark.size());
  double seconds = -1;
  read_number(text.data(), text.data() + text.size(), seconds);
  return seconds >= 0 ? std::optional(seconds) : std::nullopt;
}

std::size_t hash_of_file(const std::string& path) {
  const auto file = File::open(path);
  std::string part(256 * kKiB, '\0');
  std::size_t hash = 1;
  while (const std::size_t size = file->read_some(std::as_writable_bytes(std::span(part))))
    hash = hash * 31 + std::hash<std::string_view>{}({part.data(), size});
  return hash;
}

std::optional<ProgramRun::Failure> failure_of(const Launcher::Ending& ending, const ProgramRun& run,
                                              const std::string& result, double timeout_seconds) {
  const auto crashed = [](std::string sentence) {
    return ProgramRun::Failure{"crashed", std::move(sentence)};
  };
  if (ending.start_error != 0) {
    return crashed(fmt::format("Cannot start {}: {}.", run.command.words[0],
                               std::strerror(ending.start_error)));
  }
  if (ending.timed_out) {
    return {{"timed-out", fmt::format("It was stopped after {:g} s; --program-timeout allows more.",
                                      timeout_seconds)}};
  }
  const int status = ending.status;
  if (WIFSIGNALED(status))
    return crashed(fmt::format("It was ended by signal {} ({}).", WTERMSIG(status),
                               strsignal(WTERMSIG(status))));
  // Our own command has written its ranks when it says that they have not converged.
  const bool has_ranks = run.name == kOwnProgram && WEXITSTATUS(status) == kNotConverged;
  if (WEXITSTATUS(status) != 0 && !has_ranks)
    return crashed(fmt::format("It ended with the status {}.", WEXITSTATUS(status)));
  if (!end_of_file(result, 1).empty()) return std::nullopt;
  return {
      {"no-output", run.command.names("ranks")
                        ? "It wrote nothing to the file {ranks}."
                        : "It printed nothing; if it writes a file, give it {ranks} as the name."}};
}

Check check_output(const ProgramRun& run, const PlainGraph& graph, const std::string& result,
                   const Progress& progress) {
  CheckOptions options{
      .read = graph.reading(),
      .build = resources_of(run.settings.build),
      .solve = {.beta = run.settings.solve.beta, .iterations = run.settings.solve.iterations}};
  options.build.progress = progress;
  const RankList list{result};
  Check check = check_ranks(file_source(graph.path, options.read), {&list, 1}, options)[0];
  // The file's name means nothing to the user, and it will be gone.
  for (std::string& remark : check.remarks) {
    if (remark.starts_with(result)) remark.replace(0, result.size(), "Its output");
  }
  if (check.causes.size() == 1 && check.causes[0].name == "steps" && run.command.names("epsilon") &&
      run.epsilon() > 1e-9) {
    check.remarks.push_back(fmt::format(
        "It was given an epsilon of {:g}, which can be too loose to be right: lower --epsilon.",
        run.epsilon()));
  }
  return check;
}

}  // namespace

double ProgramRun::epsilon() const {
  return settings.solve.epsilon.value_or(settings.solve.precision == Precision::float64 ? 1e-9
                                                                                        : 1e-6);
}

int ProgramRun::threads() const {
  return settings.build.threads != 0 ? settings.build.threads : default_threads(1);
}

Programs::Programs(const Arguments& arguments, std::span<const Case> cases, Console& console) {
  if (!arguments.has("--program")) {
    if (arguments.has("--program-timeout")) wrong_call("--program-timeout needs --program");
    return;
  }
  if (this_team()->size() > 1) wrong_call("--program cannot be used with several processes");
  timeout_seconds_ = parse_real("--program-timeout", arguments.text("--program-timeout", "600"));
  if (!(timeout_seconds_ > 0)) wrong_call("--program-timeout must be above 0");
  std::set<std::string> names;
  for (const std::string& given : arguments.values.at("--program")) {
    const ProgramCommand command = ProgramCommand::parse(given);
    if (command.name == kOwnProgram) wrong_call("the name pagerank is that of our own row");
    if (!names.insert(command.name).second) wrong_call("two programs are called {}", command.name);
    if (!command.names("graph"))
      console.warn(
          fmt::format("{} is not given the {{graph}} that it is checked on", command.name));
    add_runs(command, cases);
  }
  const std::vector<ProgramRun> theirs = runs_;
  add_runs(own_command(arguments, cases.front().settings), cases);
  const auto is_own_row_of = [](const ProgramRun& own, const ProgramRun& run) {
    return own.name == kOwnProgram && own.graph_key == run.graph_key &&
           own.settings.solve.beta == run.settings.solve.beta && own.epsilon() == run.epsilon() &&
           own.threads() == run.threads();
  };
  std::erase_if(runs_, [&](const ProgramRun& own) {
    return own.name == kOwnProgram &&
           std::ranges::none_of(theirs, [&](const auto& run) { return is_own_row_of(own, run); });
  });
  std::ranges::stable_sort(runs_, {}, [&](const ProgramRun& run) {
    return std::ranges::find(theirs, run.graph_key, &ProgramRun::graph_key);
  });
  for (ProgramRun& run : runs_) {
    const auto own =
        std::ranges::find_if(runs_, [&](auto& one) { return is_own_row_of(one, run); });
    run.own_row = own - runs_.begin();
  }
  launcher_.emplace(cases.front().settings.build.work_dir, timeout_seconds_);
}

void Programs::add_runs(const ProgramCommand& command, std::span<const Case> cases) {
  std::vector<const char*> named;
  for (const char* facet : {"beta", "epsilon", "blocks", "threads"}) {
    if (command.names(facet)) named.push_back(facet);
  }
  const auto is_blocked = [](const Case& entry) {
    return entry.settings.build.method != Method::unblocked;
  };
  // The benchmark adds unblocked cases to a list of block counts as its own baseline. A command
  // that takes {blocks} skips those cases, unless there are no others.
  const bool skips_unblocked = command.names("blocks") && std::ranges::any_of(cases, is_blocked);
  std::set<std::string> seen;
  for (const Case& entry : cases) {
    const std::string name = joined_facets(entry, std::array{"graph", "seed"});
    const std::string key = entry.settings.input + entry.settings.like + '\n' + name;
    const std::string varied = joined_facets(entry, named);
    if ((skips_unblocked && !is_blocked(entry)) ||
        !seen.insert(fmt::format("{}\n{}", key, varied)).second)
      continue;
    runs_.push_back({command.name, command, entry.settings, key, name, varied});
  }
}

void Programs::stop() const {
  if (launcher_) launcher_->stop();
}

void Programs::begin(ProgramRun& run, std::size_t index, const Progress& progress) {
  if (!graphs_.contains(run.graph_key)) {
    Settings settings = run.settings;
    settings.build.progress = progress;
    const std::string path =
        launcher_.value().path(fmt::format("graph-{}.txt", graphs_.size() + 1));
    graphs_.emplace(run.graph_key, write_plain_graph(settings, path));
  }
  const PlainGraph& graph = run.graph.emplace(graphs_.at(run.graph_key));
  const BuildOptions& build = run.settings.build;
  if (run.command.names("blocks")) {
    run.blocks = build.block_size != 0 ? (graph.counts.nodes - 1) / build.block_size + 1
                                       : std::max<std::uint64_t>(build.blocks, 1);
  }
  if (run.name != kOwnProgram) return;
  // Writing ranks takes time, so we write as many as the most diligent of the others.
  std::uint64_t listed = 1;
  for (const ProgramRun& other : runs_) {
    if (other.own_row == index) listed = std::max(listed, other.check.listed);
  }
  for (const std::string& flag :
       {fmt::format("--top={}", listed), std::string("--duplicates=count"),
        std::string(graph.weighted ? "--weights" : "--quiet")}) {
    run.command.words.push_back(flag);
    run.command.text += " " + flag;
  }
}

void Programs::run_once(ProgramRun& run, bool is_timed, const Progress& progress) const {
  const Launcher& launcher = launcher_.value();
  const PlainGraph& graph = run.graph.value();
  const std::string ranks = launcher.path("ranks.txt");
  for (const char* name : {"ranks.txt", "out", "err"})
    std::filesystem::remove_all(launcher.path(name));
  progress("running", 0, 0);
  std::vector<std::string> words =
      run.command.filled({{"graph", graph.path},
                          {"nodes", std::to_string(graph.counts.nodes)},
                          {"beta", fmt::format("{}", run.settings.solve.beta)},
                          {"epsilon", fmt::format("{}", run.epsilon())},
                          {"blocks", std::to_string(run.blocks.value_or(1))},
                          {"threads", std::to_string(run.threads())},
                          {"ranks", ranks}});
  // The folder's name is added only now, because it may hold what looks like a placeholder.
  if (run.name == kOwnProgram && !run.settings.build.work_dir.empty())
    words.push_back("--work-dir=" + run.settings.build.work_dir);
  const Launcher::Ending ending = launcher.run(words);
  const std::string result = run.command.names("ranks") ? ranks : launcher.path("out");
  run.failure = failure_of(ending, run, result, timeout_seconds_);
  if (!run.failure && (!is_timed || run.is_right())) {
    // A program with a race may be right only now and then, so every new output is checked.
    const std::size_t output = hash_of_file(result);
    if (std::exchange(run.checked_output, output) != output)
      run.check = check_output(run, graph, result, progress);
    if (run.check.verdict == Verdict::unreadable) run.failure = {"unreadable", ""};
    if (is_timed && !run.is_right()) run.check.remarks.emplace_back("An earlier run was right.");
  }
  const std::string errors = end_of_file(launcher.path("err"), 64 * kKiB);
  if (run.failure) {
    run.error_tail =
        last_lines(errors.substr(errors.size() - std::min<std::size_t>(errors.size(), 1000)));
    run.wall = run.solve = {};
    run.peak_rss_bytes.reset();
    return;
  }
  run.peak_rss_bytes = std::max(run.peak_rss_bytes, os::bytes_of_max_rss(ending.max_rss));
  if (!is_timed) return;
  run.wall.seconds.push_back(ending.seconds);
  auto solving = solve_seconds_in(errors);
  if (!solving) solving = solve_seconds_in(end_of_file(launcher.path("out"), 64 * kKiB));
  if (solving) run.solve.seconds.push_back(*solving);
}

ProgramRun Programs::with_sample(std::size_t index, const Progress& progress) {
  ProgramRun run = runs_[index];
  if (!run.graph) {
    begin(run, index, progress);
    run_once(run, false, progress);
  }
  if (!run.failure) run_once(run, true, progress);
  return run;
}

}  // namespace pagerank::cli
