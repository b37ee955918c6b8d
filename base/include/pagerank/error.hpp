#pragma once

#include <stdexcept>

namespace pagerank {

/// Base of everything that the library throws, std::bad_alloc aside.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The options make no sense, alone or for this graph.
class OptionError : public Error {
 public:
  using Error::Error;
};

/// A file's content is malformed, ambiguous or damaged.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The operating system refused to open, read or write.
class IoError : public Error {
 public:
  using Error::Error;
};

}  // namespace pagerank
