#include "solver/src/checkpoint.hpp"

#include <array>

#include "base/src/file_header.hpp"
#include "base/src/output_file.hpp"
#include "base/src/paged.hpp"
#include "solver/src/node_values.hpp"

namespace pagerank::detail {
namespace {

struct CheckpointHeader {
  static constexpr std::array<char, 8> kMagic{'\x89', 'P', 'R', 'C', 'K', 'P', '\r', '\n'};
  static constexpr std::uint32_t kVersion = 1;
  static constexpr const char* kName = "checkpoint";

  std::array<char, 8> magic{};
  std::uint32_t version = 0;
  std::uint32_t converged;
  std::uint64_t nodes;
  std::uint64_t graph_checksum;
  std::uint64_t parameters;
  std::uint64_t iterations;
  double l1_residual;
  double dead_end_rank;
  std::uint64_t hash = 0;
};
static_assert(sizeof(CheckpointHeader) == 72);

/// Hashes everything that decides the iterates. The limit on iterations does only when
/// accelerating.
std::uint64_t hash_parameters(const SolveOptions& options) {
  std::uint64_t hash = 0;
  const auto add = [&hash](auto number) {
    hash = hash_bytes(bytes_of(static_cast<double>(number)), hash);
  };
  add(options.beta);
  add(epsilon_of(options));
  add(static_cast<int>(options.norm));
  add(static_cast<int>(options.precision));
  add(options.accelerate ? options.max_iterations : 0);
  add(options.iterations);
  for (const NodeValues* values : {&options.personalization, &options.start, &options.dangling}) {
    // Without `dangling`, the hash must stay what the first release made it.
    if (values == &options.dangling && values->empty()) break;
    add(values->size());
    for (const auto& [node, value] : *values) {
      add(node);
      add(value);
    }
  }
  return hash;
}

/// A checkpoint holds nothing that cannot be computed again.
template <class Read>
auto with_way_out(Read read) {
  try {
    return read();
  } catch (const InputError& error) {
    fail<InputError>("{}; to start again from the first iteration, remove it or name another file",
                     error.what());
  }
}

CheckpointHeader read_checkpoint_header(const File& file) {
  const auto header = with_way_out([&] { return read_header<CheckpointHeader>(file); });
  if (!header || header->iterations == 0) {
    fail<InputError>("{}: not a checkpoint, so it is left alone; name a new file", file.name());
  }
  return *header;
}

/// In the leader, calls `take(bytes)` for all ranks in the order of their nodes.
template <class Real, class Take>
void pass_to_leader(const Matrix& matrix, const Column<Real>& ranks, Take take) {
  Team& team = *matrix.team;
  ranks.scan(ranks.range(), [&](std::uint64_t, std::span<const Real> part) {
    if (team.leads()) return take(std::as_bytes(part));
    team.exchange(std::as_bytes(part), 0, 0);
  });
  for (std::size_t owner = 1; team.leads() && owner < team.size(); ++owner) {
    for_each_part(matrix.nodes_of(owner), Column<Real>::kPartSize,
                  [&](Range) { take(team.exchange({}, owner, owner)); });
  }
}

}  // namespace

std::uint64_t older_hash_of(SolveOptions options) {
  normalise_in_long_double(options);
  return hash_parameters(options);
}

Checkpoint::Checkpoint(Solution& solution)
    : solution_(solution), parameters_(hash_parameters(solution.options)) {}

bool Checkpoint::restore() {
  const Matrix& matrix = *solution_.matrix;
  const std::string& path = solution_.options.checkpoint;
  if (!matrix.team->any(file_exists(path))) {
    if (matrix.team->leads()) OutputFile{path};  // Fails now if the path cannot be written.
    return false;
  }
  const std::shared_ptr<const File> file = File::open(path);
  const CheckpointHeader header = read_checkpoint_header(*file);
  if (header.nodes != matrix.nodes() || header.graph_checksum != matrix.facts.checksum) {
    fail<InputError>("{}: this is the checkpoint of another graph", path);
  }
  if (header.parameters != parameters_ && header.parameters != solution_.older_parameters) {
    fail<InputError>(
        "{}: this checkpoint was made with other parameters (beta, epsilon, norm, "
        "precision, acceleration, iterations, personalization, start or dangling)",
        path);
  }
  History& history = solution_.history;
  history = {{}, header.l1_residual, header.dead_end_rank, header.converged != 0};
  std::uint64_t offset = sizeof header;
  const auto residuals = open_section<double>(file, offset, header.iterations);
  with_way_out([&] {
    residuals.scan(residuals.range(), [&](std::uint64_t, std::span<const double> part) {
      history.residuals.insert(history.residuals.end(), part.begin(), part.end());
    });
    std::visit(
        [&]<class Real>(const Column<Real>& ranks) {
          open_section<Real>(file, offset, header.nodes)
              .scan(ranks.range(),
                    [&](std::uint64_t first, auto part) { ranks.write(first, part); });
        },
        solution_.ranks);
  });
  tell(solution_.options.note,
       fmt::format("{}: resuming after iteration {}", path, header.iterations));
  return true;
}

void Checkpoint::save_if_due(bool final) {
  const auto start = Clock::now();
  Team& team = *solution_.matrix->team;
  if (!team.any(team.leads() && (final || start >= due_))) return;
  save();
  due_ = start + 10 * (Clock::now() - start);
}

void Checkpoint::save() {
  const Matrix& matrix = *solution_.matrix;
  const History& history = solution_.history;
  std::optional<OutputFile> output;
  std::optional<PagedWriter> writer;
  if (matrix.team->leads()) {
    const File& file = *output.emplace(solution_.options.checkpoint).file();
    write_header(file, CheckpointHeader{.converged = history.converged ? 1U : 0U,
                                        .nodes = matrix.nodes(),
                                        .graph_checksum = matrix.facts.checksum,
                                        .parameters = parameters_,
                                        .iterations = history.residuals.size(),
                                        .l1_residual = history.l1_residual,
                                        .dead_end_rank = history.dead_end_rank});
    PagedWriter residuals(file, sizeof(CheckpointHeader));
    residuals.append(std::as_bytes(std::span(history.residuals)));
    writer.emplace(file, residuals.finish());
  }
  std::visit(
      [&](const auto& ranks) {
        pass_to_leader(matrix, ranks, [&](std::span<const std::byte> bytes) {
          if (writer) writer->append(bytes);
        });
      },
      solution_.ranks);
  if (writer && output) {
    writer->finish();
    output->commit();
  }
}

}  // namespace pagerank::detail
