#include "check/src/listing.hpp"

#include <cmath>

#include "formats/src/node_files/value_reader.hpp"
#include "formats/src/text/weights.hpp"

namespace pagerank::detail {

bool PrintedDigits::note(std::string_view number) {
  int decimals = 0;
  int significant = 0;
  bool behind_mark = false;
  std::size_t place = 0;
  for (; place < number.size() && number[place] != 'e' && number[place] != 'E'; ++place) {
    const char letter = number[place];
    if (letter == '.' || letter == ',') {
      behind_mark = true;
      decimals = 0;  // An earlier mark separated thousands.
    } else if (letter >= '0' && letter <= '9') {
      decimals += behind_mark ? 1 : 0;
      significant += significant != 0 || letter != '0' ? 1 : 0;
    }
  }
  const bool has_exponent = place < number.size();
  if (has_exponent) {
    const double exponent = parse_double(number.substr(place + 1)).value_or(0);
    decimals -= static_cast<int>(std::clamp(exponent, -999.0, 999.0));
  }
  Longest& longest = longest_[has_exponent ? 1 : 0];
  longest = {std::max(longest.decimals, decimals), std::max(longest.significant, significant)};
  return has_exponent;
}

double PrintedDigits::rounding_of(const Score& score) const {
  const Longest& own = longest_[score.has_exponent];
  if (own.decimals == INT_MIN || !std::isfinite(score.value)) return 0;
  if (score.value == 0)
    return 0.5 * std::pow(10.0, -std::max(longest_[0].decimals, longest_[1].decimals));
  const double by_significant = std::floor(std::log10(std::abs(score.value))) + 1 - own.significant;
  return 0.5 * std::pow(10.0, std::max<double>(by_significant, -own.decimals));
}

Listing read_listing(const RankList& list, std::uint64_t nodes, const CheckOptions& options,
                     Spool& spool) {
  Listing listing{{}, {spool.size() / sizeof(Score), 0}};
  const auto add = [&](const Score& score, bool is_known, std::string_view id) {
    if (is_known) return spool.append(bytes_of(score));
    if (listing.unknown_ids++ == 0) listing.first_unknown_id = id;
    if (score.value > listing.highest_unknown.value) listing.highest_unknown = score;
  };
  std::string name = "the list";
  if (list.path.empty()) {
    for (const auto& [node, value] : list.scores) add({node, 0, value}, node < nodes, "");
  } else {
    ValueReader reader(list.path, options.read, ValueReader::Writer::program, options.find,
                       options.id(0));
    reader.read([&](const ValueLine& line) {
      const std::string_view number = bare_number(line.value);
      if (number.empty()) fail<LineError>("the score of {} is missing", excerpt(line.id));
      if (!is_utf8(line.id))
        fail<LineError>("unknown id {}: give the file's " OPTION("--encoding"), excerpt(line.id));
      const auto value = parse_value(number, line.decimal, "score");
      if (!value) fail<LineError>("the score {} is not a number", excerpt(number));
      const bool has_exponent = std::isfinite(*value) && listing.digits.note(number);
      add({line.node.value_or(0), has_exponent ? 1U : 0U, *value}, line.node.has_value(), line.id);
    });
    listing.prose_lines = reader.prose_lines();
    name = reader.name();
  }
  listing.spooled = spool.column<Score>();
  listing.entries.end = spool.size() / sizeof(Score);
  if (listing.entries.empty() && listing.unknown_ids == 0)
    fail<InputError>("{}: it holds no id with a score, such as \"7 0.0012\"", name);
  return listing;
}

}  // namespace pagerank::detail
