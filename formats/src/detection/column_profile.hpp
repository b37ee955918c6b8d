// The judge knows these facts about the sampled columns of a table, singly and in pairs.
#pragma once

#include "formats/src/text/column_names.hpp"

namespace pagerank::detail {

/// A column has a property if most of its rows do, unless the comment says otherwise.
struct ColumnProfile {
  ColumnProfile(SampleRows rows, std::size_t column);

  std::size_t distinct = 0;
  /// The column has so many different values that few can be shared by chance.
  bool is_varied = false;
  bool is_name = false;       // Names are words that are no dates or times.
  bool is_measure = false;    // A measure is a number with a fractional part.
  bool is_code = false;       // A code is a fraction that looks like the id 0704.0001.
  bool has_negative = false;  // Some row has a negative number, which is no id.
  bool has_gaps = false;
  bool has_arrows = false;
  bool has_verbs = false;  // Verbs are words such as "causes" or "is_part_of".
};

/// A Likeness measures how much two columns look like the ends of edges.
struct Likeness {
  bool of_one_kind = false;  // Both columns hold numbers, or addresses, or other words.
  std::size_t shared = 0;    // This counts the rows whose target is some row's source.
};
Likeness likeness(SampleRows rows, Ends ends);

/// Tells whether equal values in the first column always have equal ones in the second, as an id
/// has its title.
bool determines(SampleRows rows, Ends columns);

}  // namespace pagerank::detail
