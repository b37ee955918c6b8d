#include "graph/src/ingest/raw_edges.hpp"

#include <charconv>
#include <cstring>

#include "base/src/fail.hpp"
#include "base/src/text.hpp"
#include "base/src/wide_vectors.hpp"
#include "graph/src/ingest/name_table.hpp"

namespace pagerank::detail {
namespace {

/// Tells whether all bytes are from 1 to 127.
bool is_plain_ascii(std::string_view text) {
  constexpr std::uint64_t kEachByte = 0x0101010101010101;
  std::uint64_t found = 0;
  const auto look = [&](std::size_t at) {
    std::uint64_t word = 0;
    std::memcpy(&word, &text[at], sizeof word);
    found |= word | (word - kEachByte);
  };
  if (text.size() < sizeof found) {
    for (const unsigned char byte : text) found |= byte | (byte - 1U);
  } else {
    for (std::size_t at = 0; at + sizeof found < text.size(); at += sizeof found) look(at);
    look(text.size() - sizeof found);
  }
  return (found & 0x80 * kEachByte) == 0;
}

}  // namespace

Id Id::of(std::string_view text) {
  if (text.empty()) fail<LineError>("an id is empty");
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool whole = error == std::errc() && end == text.data() + text.size();
  return whole && (text[0] != '0' || text.size() == 1) ? Id(value) : Id(text);
}

void check_name(std::string_view name) {
  if (is_plain_ascii(name)) return;
  if (name.find('\0') != std::string_view::npos) {
    fail<LineError>("the name {} holds a zero byte; is this a text file?", excerpt(name));
  }
  if (!is_utf8(name)) {
    fail<LineError>(
        "the name {} is not UTF-8; give its " OPTION("--encoding") ", such as windows-1252 or gbk",
        excerpt(name));
  }
}

void NameList::borrow_from(std::string_view text) {
  const auto first = reinterpret_cast<std::uintptr_t>(text.data());
  lasting_ = {first, first + text.size()};
  lasting_are_checked_ = with_wide_vectors([=] { return is_plain_ascii(text); });
}

const char* NameList::copy(std::string_view name) {
  if (blocks_.empty() || blocks_.back().size() + name.size() > blocks_.back().capacity())
    blocks_.emplace_back().reserve(std::max<std::size_t>(name.size(), 16 * kKiB));
  copied_ += name.size();
  return &blocks_.back().append(name)[blocks_.back().size() - name.size()];
}

void NameList::append(std::string_view name) {
  const bool lasts = lasting_.contains(reinterpret_cast<std::uintptr_t>(name.data()));
  if (!lasts || !lasting_are_checked_) check_name(name);
  // An entry that is put together elsewhere and copied would stall the processor.
  Entry& entry = entries.emplace_back();
  prefetch_room(entries);
  entry.letters = lasts ? name.data() : copy(name);
  entry.length = static_cast<std::uint32_t>(name.size());
  if (table != nullptr && entries.size() % kNameBatch == 0) table->look_up(*this);
}

void NameList::clear() {
  entries.clear();
  unknown.clear();
  batches_begun = 0;
  blocks_.clear();
  lasting_ = {};
  lasting_are_checked_ = false;
  copied_ = 0;
  last_ = {};
}

std::vector<EdgeColumns> columns_of(std::span<const RawEdges> pieces) {
  std::vector<EdgeColumns> columns;
  columns.reserve(pieces.size());
  for (const RawEdges& piece : pieces) columns.push_back(piece.columns());
  return columns;
}

}  // namespace pagerank::detail
