// StringCodes numbers Python's strings in the order in which they first come. It is much faster
// than a dict, because it fetches what a whole batch needs before it compares anything.
#pragma once

#include <cstring>
#include <utility>

#include "python/src/arrays.hpp"

namespace pagerank::python {

class StringCodes {
 public:
  /// `edges` is 0 if their number is not known.
  explicit StringCodes(std::size_t edges) : most_(edges == 0 ? SIZE_MAX : 4096 + edges / 3) {}

  /// Where names hardly repeat, their codes save little time and take much memory.
  [[nodiscard]] bool pays() const { return all.size() <= most_; }

  void append_codes(std::span<PyObject* const> strings, std::vector<std::uint32_t>& codes) {
    while (2 * (all.size() + strings.size()) > slots_.size()) grow();
    // Each string's hash stands in the place of its code until that is known.
    codes.resize(codes.size() + strings.size());
    const std::span own = std::span(codes).last(strings.size());
    for (std::size_t i = 0; i < strings.size(); ++i) {
      own[i] = hash_of(strings[i]);
      __builtin_prefetch(&slots_[own[i] & (slots_.size() - 1)]);
    }
    // An object that the table holds itself needs no look at its letters.
    others_.clear();
    for (std::size_t i = 0; i < strings.size(); ++i) {
      const Slot& slot = probe(own[i], [](PyObject*) { return true; });
      if (slot.string == strings[i]) {
        own[i] = slot.code;
        continue;
      }
      others_.push_back(i);
      if (slot.string == nullptr) continue;
      __builtin_prefetch(slot.string);
      __builtin_prefetch(reinterpret_cast<const char*>(slot.string) + 64);
    }
    for (const std::size_t i : others_) {
      Slot& slot = probe(own[i], [&](PyObject* known) { return are_equal(known, strings[i]); });
      if (slot.string == nullptr) {
        all.append(nb::handle(strings[i]));
        slot = {strings[i], own[i], static_cast<std::uint32_t>(all.size() - 1)};
      }
      own[i] = slot.code;
    }
  }

  /// This list has each string once, at the place of its code, and keeps it alive.
  nb::list all;

 private:
  struct Slot {
    PyObject* string = nullptr;
    std::uint32_t hash = 0;
    std::uint32_t code = 0;
  };

  /// Python keeps a string's hash in the string. No subclass can change how this one is taken.
  static std::uint32_t hash_of(PyObject* string) {
    const Py_hash_t kept = reinterpret_cast<PyASCIIObject*>(string)->hash;
    return static_cast<std::uint32_t>(kept != -1 ? kept : PyUnicode_Type.tp_hash(string));
  }

  static bool are_equal(PyObject* one, PyObject* other) {
    const Py_ssize_t length = PyUnicode_GET_LENGTH(one);
    return length == PyUnicode_GET_LENGTH(other) && PyUnicode_KIND(one) == PyUnicode_KIND(other) &&
           std::memcmp(PyUnicode_DATA(one), PyUnicode_DATA(other), length * PyUnicode_KIND(one)) ==
               0;
  }

  /// Returns the first slot for `hash` that is free, or whose string is `wanted`.
  template <class Wanted>
  Slot& probe(std::uint32_t hash, Wanted wanted) {
    for (std::size_t place = hash;; ++place) {
      Slot& slot = slots_[place & (slots_.size() - 1)];
      if (slot.string == nullptr || (slot.hash == hash && wanted(slot.string))) return slot;
    }
  }

  void grow() {
    const std::size_t size = std::max<std::size_t>(64, 2 * slots_.size());
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(size))) {
      if (slot.string != nullptr) probe(slot.hash, [](PyObject*) { return false; }) = slot;
    }
  }

  std::size_t most_;
  std::vector<Slot> slots_;
  std::vector<std::size_t> others_;
};

}  // namespace pagerank::python
