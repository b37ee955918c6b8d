// NumPy arrays and runs of names cross between Python and C++ in bulk.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace pagerank::python {

namespace nb = nanobind;

template <class T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class T>
std::span<const T> span_of(const Array<T>& array) {
  return {array.data(), array.size()};
}

template <class T>
nb::object to_numpy(std::vector<T> values) {
  values.reserve(1);  // NumPy wants an address even for nothing.
  auto held = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(
      held.get(), [](void* vector) noexcept { delete static_cast<std::vector<T>*>(vector); });
  std::vector<T>& kept = *held.release();
  return nb::ndarray<nb::numpy, T, nb::ndim<1>>(kept.data(), {kept.size()}, owner).cast();
}

/// Messages may quote a file's bytes, which need not be UTF-8.
inline nb::object to_text(std::string_view text) {
  PyObject* decoded =
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "backslashreplace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal(decoded);
}

/// Names shows names in UTF-8 where they lie. They stay put while the GIL is released.
struct Names {
  /// The owner keeps the letters alive, and nobody can change it.
  nb::object owner;
  std::vector<std::string_view> views{};
};

/// `letters` has the names one behind the other, and `ends` says where each ends.
Names names_between(const nb::bytes& letters, std::span<const std::uint64_t> ends);

}  // namespace pagerank::python
