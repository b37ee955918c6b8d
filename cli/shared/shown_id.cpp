#include "cli/shared/shown_id.hpp"

#include "cli/shared/json.hpp"
#include "cli/shared/prose.hpp"

namespace pagerank::cli {

ShownId::ShownId(std::string id) : id_(std::move(id)), is_name_(!parse_whole_number(id_)) {}

std::string ShownId::as_text() const { return is_name_ ? printable(id_) : id_; }

std::string ShownId::as_tsv() const {
  std::string text = as_text();
  // Our reader would take such a name for a comment, or for the start of a quoted field.
  const std::size_t first = is_name_ ? text.find_first_not_of(' ') : std::string::npos;
  const bool is_misread = first != std::string::npos && first == text.find_first_of("\"#%");
  return is_misread ? in_quotes(text) : text;
}

std::string ShownId::as_csv(bool on_terminal) const {
  return is_name_ ? csv_cell(on_terminal ? printable(id_) : id_) : id_;
}

std::string ShownId::as_json() const { return is_name_ ? dump(id_) : id_; }

}  // namespace pagerank::cli
