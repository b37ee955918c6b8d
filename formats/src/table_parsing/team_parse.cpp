#include "formats/src/table_parsing/team_parse.hpp"

#include "base/src/hash.hpp"
#include "base/src/team.hpp"

namespace pagerank::detail {
namespace {

/// Returns the first start of a line at `offset` or behind it.
std::uint64_t line_start_from(const FilePart& text, std::uint64_t offset) {
  if (offset == text.bytes.begin) return offset;
  std::string letters;
  bool behind_cr = false;
  for (--offset; offset < text.bytes.end;) {
    letters.resize(std::min(4 * kKiB, text.bytes.end - offset));
    text.file->read(offset, std::as_writable_bytes(std::span(letters)));
    for (const char letter : letters) {
      if (letter == '\n') return offset + 1;
      if (behind_cr) return offset;
      behind_cr = letter == '\r';
      ++offset;
    }
  }
  return text.bytes.end;
}

FilePart own_part(const FilePart& text, const Team& team) {
  const auto cut = [&](std::size_t process) {
    const auto before =
        static_cast<std::uint64_t>(Uint128{text.bytes.size()} * process / team.size());
    return line_start_from(text, text.bytes.begin + before);
  };
  return {text.file, {cut(team.index()), cut(team.index() + 1)}};
}

std::vector<std::string> gather_texts(Team& team, const std::string& mine) {
  const std::vector<char> letters = team.gather_all(std::vector<char>(mine.begin(), mine.end()));
  std::vector<std::string> texts;
  const char* next = letters.data();
  for (const std::size_t size : team.gather_one(mine.size())) {
    texts.emplace_back(next, next + size);
    next += size;
  }
  return texts;
}

/// Gathers the results of all processes, without their lone ids.
std::vector<PieceResult> gather_results(Team& team, PieceResult mine) {
  using RowDoubt = PieceResult::RowDoubt;
  std::vector<PieceResult> all(team.size());
  const auto counts = team.gather_one(static_cast<const RecordCounts&>(mine));
  const auto shortest = team.gather_one(mine.padding.shortest);
  const auto padded = gather_texts(team, mine.padding.longest_padded);
  for (std::size_t process = 0; process < all.size(); ++process) {
    static_cast<RecordCounts&>(all[process]) = counts[process];
    all[process].padding = {shortest[process], padded[process]};
  }
  for (const RowDoubt kind : {RowDoubt::missing_value, RowDoubt::wide_row, RowDoubt::spans_lines}) {
    const auto lines = team.gather_one(mine.doubts[kind].first);
    const auto texts = gather_texts(team, mine.doubts[kind].second);
    for (std::size_t process = 0; process < all.size(); ++process) {
      if (!texts[process].empty()) all[process].doubts[kind] = {lines[process], texts[process]};
    }
  }
  return all;
}

}  // namespace

std::optional<PieceResult> parse_in_parts(const Parsing& parsing,
                                          const std::function<PieceResult()>& parse) {
  Team& team = *this_team();
  TextInput& input = parsing.input;
  const std::optional<FilePart> text = input.unconsumed();
  if (team.size() == 1 || team.any(!text) || !text) return std::nullopt;
  if (team.any(text->bytes.end != team.largest(text->bytes.end))) {
    fail<InputError>("{}: its size is not the same for all processes", input.name());
  }

  const std::uint64_t lines_before = input.line();
  std::optional<PieceResult> mine;
  const bool all_parsed = parsing.collector.collect_own_part(team, [&] {
    input.move_to(own_part(*text, team), 0);
    try {
      mine = parse();
    } catch (const InputError&) {
      return false;
    }
    return true;
  });
  if (!all_parsed || !mine) {
    input.move_to(*text, lines_before);
    return std::nullopt;
  }
  PieceResult all;
  for (PieceResult& part : gather_results(team, *std::move(mine))) {
    all.add(std::move(part), lines_before + all.lines);
  }
  input.move_to({text->file, {}}, lines_before + all.lines);
  return all;
}

}  // namespace pagerank::detail
