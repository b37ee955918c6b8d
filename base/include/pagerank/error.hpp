#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace pagerank {

/// Spells an option in a front end's own way. For the flag --ids=names it is given "ids" and
/// "names", and for --no-header "no-header" and no value.
using Wording = std::function<std::string(std::string_view option, std::string_view value)>;

class Error;
namespace detail {
std::string marked_message(const Error& error);
}

/// Error is the base of everything that the library throws, std::bad_alloc aside.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message);
  explicit Error(const char* message) : Error(std::string(message)) {}

  /// Returns the option that is at fault or that may help, as its flag calls it. The text is empty
  /// if there is none.
  [[nodiscard]] std::string option() const;
  /// Returns the text of what(), in which `wording` has spelled the command's flags anew.
  [[nodiscard]] std::string message(const Wording& wording) const;

 private:
  friend std::string detail::marked_message(const Error& error);

  std::runtime_error marked_;  // Unlike a string, a runtime_error is copied without throwing.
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
