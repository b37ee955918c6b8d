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
  explicit Fields(const nb::dict& values) : values_(values) {}

  template <class T>
  const Fields& operator()(const char* name, T& field) const {
    if (values_.contains(name)) set(field, values_[name]);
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

  const nb::dict& values_;
};

}  // namespace pagerank::python
