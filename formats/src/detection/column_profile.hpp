// What the judge knows of the sampled columns of a table, each by itself and two together.
#pragma once

#include "formats/src/text/column_names.hpp"

namespace pagerank::detail {

/// A column has a property if most of its rows do, unless the comment says otherwise.
struct ColumnProfile {
  ColumnProfile(SampleRows rows, std::size_t column);

  std::size_t distinct = 0;
  bool is_varied = false;     // It has so many different values that few can be shared by chance.
  bool is_name = false;       // It holds words that are no dates or times.
  bool is_measure = false;    // It holds fractions.
  bool is_code = false;       // Its fractions look like the id 0704.0001.
  bool has_negative = false;  // Some row has a negative number, which is no id.
  bool has_gaps = false;
  bool has_arrows = false;
  bool has_verbs = false;  // It holds words such as "causes" or "is_part_of".
};

/// This describes how much two columns look like the ends of edges.
struct Likeness {
  bool of_one_kind = false;  // Both hold numbers, or addresses, or other words.
  std::size_t shared = 0;    // So many rows have a target that is some row's source.
};
Likeness likeness(SampleRows rows, Ends ends);

/// Tells whether equal values in the first column always have equal ones in the second, as an id
/// has its title.
bool determines(SampleRows rows, Ends columns);

}  // namespace pagerank::detail
