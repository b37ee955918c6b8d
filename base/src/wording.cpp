#include "base/src/wording.hpp"

#include <algorithm>

namespace pagerank {
namespace detail {
namespace {

/// Replaces each pair of marks and what stands between them.
template <class Replace>
std::string replace_marked(std::string_view text, Replace replacement_for) {
  std::string result;
  for (std::size_t end = 0; (end = text.find('\002')) != std::string_view::npos;) {
    const std::size_t start = text.rfind('\001', end);
    if (start == std::string_view::npos) {
      result += text.substr(0, end + 1);
    } else {
      result += text.substr(0, start);
      result += replacement_for(text.substr(start + 1, end - start - 1));
    }
    text.remove_prefix(end + 1);
  }
  return result.append(text);
}

std::string_view name_in(std::string_view flag) {
  if (flag.starts_with("--")) flag.remove_prefix(2);
  return flag.substr(0, flag.find('='));
}

}  // namespace

std::string worded(std::string_view marked, const Wording& wording) {
  return replace_marked(marked, [&](std::string_view flag) {
    if (!flag.starts_with("--")) return std::string();
    if (!wording) return std::string(flag);
    const std::string_view name = name_in(flag);
    std::string_view value = flag.substr(std::min(name.size() + 3, flag.size()));
    if (value.size() > 2 && value.starts_with('\'')) value = value.substr(1, value.size() - 2);
    return wording(name, value);
  });
}

std::string marked_message(const Error& error) { return error.marked_.what(); }

}  // namespace detail

Error::Error(const std::string& message)
    : std::runtime_error(detail::worded(message, {})), marked_(message) {}

std::string Error::option() const {
  std::string first;
  detail::replace_marked(marked_.what(), [&](std::string_view flag) {
    if (first.empty()) first = detail::name_in(flag);
    return "";
  });
  return first;
}

std::string Error::message(const Wording& wording) const {
  return detail::worded(marked_.what(), wording);
}

}  // namespace pagerank
