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

/// Names holds copies of names in UTF-8, which stay put while the GIL is released.
class Names {
 public:
  void add(std::string_view name) {
    letters_ += name;
    ends_.push_back(letters_.size());
  }
  [[nodiscard]] std::size_t size() const { return ends_.size(); }
  [[nodiscard]] const std::string& letters() const { return letters_; }
  [[nodiscard]] const std::vector<std::size_t>& ends() const { return ends_; }
  [[nodiscard]] std::vector<std::string_view> views() const {
    std::vector<std::string_view> all;
    all.reserve(ends_.size());
    std::size_t start = 0;
    for (const std::size_t end : ends_) {
      all.emplace_back(letters_.data() + start, end - start);
      start = end;
    }
    return all;
  }

 private:
  std::string letters_;
  std::vector<std::size_t> ends_;
};

}  // namespace pagerank::python
