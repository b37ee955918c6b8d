// Fills in a struct of options from a dict that _options.py has made.
#pragma once

#include <optional>
#include <string>
#include <type_traits>

#include "python/src/arrays.hpp"

namespace pagerank::python {

/// Each field keeps its default unless the dict has its name.
class Fields {
 public:
  /// Few options are ever given. Looking each field up in the dict would make a string of its name.
  explicit Fields(const nb::dict& values) {
    for (const auto& [name, value] : values)
      values_.emplace_back(nb::cast<const char*>(name), value);
  }

  /// Returns an invalid handle if the dict lacks the name.
  [[nodiscard]] nb::handle find(std::string_view name) const {
    for (const auto& [given, value] : values_) {
      if (given == name) return value;
    }
    return {};
  }

  template <class T>
  const Fields& operator()(const char* name, T& field) const {
    if (const nb::handle value = find(name); value.is_valid()) set(field, value);
    return *this;
  }

 private:
  template <class T>
  static void set(T& field, nb::handle value) {
    if constexpr (std::is_enum_v<T> || std::is_same_v<T, char>) {
      field = static_cast<T>(nb::cast<int>(value));
    } else {
      field = nb::cast<T>(value);
    }
  }
  template <class T>
  static void set(std::optional<T>& field, nb::handle value) {
    set(field.emplace(), value);
  }
  static void set(std::string& field, nb::handle value) {
    const auto bytes = nb::cast<nb::bytes>(value);
    field.assign(bytes.c_str(), bytes.size());
  }

  std::vector<std::pair<std::string_view, nb::handle>> values_;
};

}  // namespace pagerank::python
