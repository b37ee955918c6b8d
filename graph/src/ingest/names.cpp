#include "graph/src/ingest/names.hpp"

#include <numeric>
#include <queue>
#include <utility>

#include "base/src/parallel.hpp"

namespace pagerank::detail {

NameCollector::NameCollector(std::uint64_t most_bytes, int threads, const std::string& work_dir)
    : threads_(threads),
      table_(std::make_unique<NameTable>(most_bytes, threads)),
      spilled_(work_dir) {}

void NameCollector::append(std::span<RawEdges> pieces, EdgeLog& log) {
  table_->identify(pieces);
  log.append(columns_of(pieces), threads_);
  const auto added = std::span(log.blocks()).last(pieces.size());
  blocks_.insert(blocks_.end(), added.begin(), added.end());
  if (table_->full()) spill();
}

void NameCollector::spill() {
  const std::span<const StoredName> names = table_->sort();
  const std::uint64_t first_byte = spilled_.size();
  const std::uint64_t first_name = runs_.empty() ? 0 : runs_.back().names.end;
  for (const StoredName& name : names) spilled_.add_entry(name.id, name.text());
  runs_.push_back({{first_byte, spilled_.size()},
                   {first_name, first_name + names.size()},
                   std::exchange(blocks_, {})});
  table_->clear();
}

Numbering NameCollector::number_resident(NumberingJob job) {
  const std::span<const StoredName> names = table_->sort();
  Numbering result{.labels = {.kind = Labels::Kind::names}, .nodes = names.size()};
  Labels& labels = result.labels;
  labels.values = Column<std::uint64_t>(Range{0, names.size()});
  const Buffer<Node> node_of(names.size());
  const auto for_each_name = [&](auto visit) {
    parallel_for_parts({0, names.size()}, 8192, threads_, [&](Range part, int) {
      for (auto node = part.begin; node < part.end; ++node) {
        names[std::min(node + 16, part.end - 1)].prefetch(32);
        visit(static_cast<Node>(node));
      }
    });
  };
  const std::span<std::uint64_t> ends = labels.values.memory().span();
  for_each_name([&](Node node) {
    node_of[names[node].id] = node;
    ends[node] = names[node].text().size();
  });
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  labels.text = Column<char>(Range{0, ends.empty() ? 0 : ends.back()});
  for_each_name(
      [&](Node node) { labels.text.write(node == 0 ? 0 : ends[node - 1], names[node].text()); });
  job.blocks = blocks_;
  renumber(job, node_of.span());
  return result;
}

Numbering NameCollector::merge(const NumberingJob& job, const Column<Renaming>& renamings) const {
  struct RunCursor {
    Spool::Reader name;
    std::uint64_t written;
    std::vector<Renaming> pending{};
  };
  const std::uint64_t step =
      std::clamp<std::uint64_t>(job.memory / 4 / runs_.size(), 256, 64 * kKiB);
  const auto later = [](const RunCursor* a, const RunCursor* b) {
    return a->name.text > b->name.text;
  };
  std::priority_queue<RunCursor*, std::vector<RunCursor*>, decltype(later)> heads(later);
  std::vector<RunCursor> cursors;
  cursors.reserve(runs_.size());
  for (const SortedRun& run : runs_) {
    cursors.push_back({{spilled_, run.bytes, step}, run.names.begin});
    if (cursors.back().name.next()) heads.push(&cursors.back());
  }

  Spool ends(job.work_dir);
  Spool text(job.work_dir);
  std::uint64_t nodes = 0;
  for (std::string last; !heads.empty();) {
    RunCursor& cursor = *heads.top();
    heads.pop();
    if (cursor.name.text != last) {
      last = cursor.name.text;
      check_node_count(++nodes);
      text.append(std::as_bytes(std::span(last)));
      ends.append(bytes_of(text.size()));
    }
    cursor.pending.push_back({cursor.name.number, static_cast<Node>(nodes - 1)});
    const bool has_more = cursor.name.next();
    if (has_more) heads.push(&cursor);
    if (has_more && cursor.pending.size() * sizeof(Renaming) < step) continue;
    renamings.write(cursor.written, cursor.pending);
    cursor.written += cursor.pending.size();
    cursor.pending.clear();
  }
  return {{.kind = Labels::Kind::names,
           .values = ends.column<std::uint64_t>(),
           .text = text.column<char>()},
          nodes};
}

Numbering NameCollector::number(NumberingJob job) && {
  if (runs_.empty() && !job.labels_on_disk) return number_resident(job);
  spill();
  table_.reset();
  release_free_memory();
  const Column<Renaming> renamings({0, runs_.back().names.end}, File::scratch(job.work_dir));
  Numbering result = merge(job, renamings);
  std::vector<Node> node_of;
  for (const SortedRun& run : runs_) {
    node_of.resize(run.names.size());
    renamings.scan(run.names, [&](std::uint64_t, std::span<const Renaming> part) {
      for (const auto [id, node] : part) node_of[id] = node;
    });
    job.blocks = run.blocks;
    renumber(job, node_of);
  }
  return result;
}

}  // namespace pagerank::detail
