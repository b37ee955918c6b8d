#include "cli/shared/rank_writer.hpp"

#include <unistd.h>

namespace pagerank::cli {

RankWriter::RankWriter(const File& file, RankFormat format, const RunResult& run,
                       const std::string& command)
    : out_(file), format_(format), run_(run), terminal_(isatty(file.descriptor()) != 0) {
  if (format == RankFormat::table) out_.print("{:>6}  {:<12}  {}\n", "#", "rank", "node");
  if (format == RankFormat::csv) out_.print("id,rank\n");
  if (format == RankFormat::json) report_.emplace(file, command).begin_run(run);
}

std::string RankWriter::shown(const std::string& id) const {
  if (!run_.named) return id;
  std::string text = format_ == RankFormat::csv && !terminal_ ? id : printable(id);
  const auto starts_with_one_of = [&](std::string_view letters) {
    const std::size_t first = text.find_first_not_of(' ');
    return first != std::string::npos && letters.find(text[first]) != std::string_view::npos;
  };
  if (format_ == RankFormat::csv) {
    // A spreadsheet would run such a cell as a formula, in quotes or not.
    return in_quotes(starts_with_one_of("=+-@\t\r\n") ? fmt::format("'{}", text) : text);
  }
  const bool misread = format_ == RankFormat::tsv && starts_with_one_of("\"#%");
  return misread ? in_quotes(text) : text;
}

void RankWriter::add(const TopEntry& entry) {
  if (report_) {
    report_->add_top(entry);
  } else if (format_ == RankFormat::table) {
    out_.print("{:>6}  {:<12.6g}  {}\n", ++place_, entry.rank, shown(entry.id));
  } else if (format_ == RankFormat::brackets) {
    out_.print("[{}]   [{:.6g}]\n", shown(entry.id), entry.rank);
  } else {
    out_.print("{}{}{}\n", shown(entry.id), format_ == RankFormat::csv ? ',' : '\t', entry.rank);
  }
}

void RankWriter::finish() {
  if (report_) {
    report_->end_run();
    report_->finish();
  }
  out_.flush();
}

}  // namespace pagerank::cli
