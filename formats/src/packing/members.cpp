// This file keeps the list of an archive's members, and tells from their names which is the graph.
#include <filesystem>
#include <map>

#include "base/src/fail.hpp"
#include "base/src/text.hpp"
#include "formats/src/packing/archive.hpp"
#include "formats/src/packing/decompress.hpp"

namespace pagerank::detail {
namespace {

enum class Promise : std::uint8_t { none, possible, graph, main_graph };

Promise promise_of(const Member& member) {
  const std::filesystem::path path(lower_case(unpacked_name(member.name)));
  const std::string name = path.filename().string();
  const std::string extension = path.extension().string();
  const auto opens_with_one_of = [&](std::initializer_list<const char*> starts) {
    return std::ranges::any_of(starts, [&](const char* start) { return name.starts_with(start); });
  };
  if (opens_with_one_of({".", "readme", "license", "licence", "copying", "citation."}) ||
      is_among(extension,
               " .md .html .htm .pdf .png .jpg .svg .bib .py .m .r .properties .log .offsets ")) {
    return Promise::none;
  }
  // KONECT's graph is out.NAME. SuiteSparse names the main matrix after its folder.
  if (extension == ".mtx" && path.stem() == path.parent_path().filename())
    return Promise::main_graph;
  const std::string stem = std::filesystem::path(unpacked_name(member.name)).stem().string();
  const std::size_t word = stem.size() - std::min<std::size_t>(stem.size(), 5);
  const bool ends_in_edges =
      lower_case(stem).ends_with("edges") &&
      (word == 0 || std::isalpha(static_cast<unsigned char>(stem[word - 1])) == 0 ||
       (stem.ends_with("Edges")));
  const bool is_konect =
      name.starts_with("out.") &&
      !is_among(extension, " .txt .csv .tsv .dat .json .xml .err .out .tmp .bak ");
  const bool is_graph =
      is_konect || ends_in_edges ||
      is_among(extension,
               " .e .el .edges .edgelist .adj .adjlist .mtx .graph .metis .gr .col "
               ".graphml .gexf .gml .net .paj .sif .gv ");
  return is_graph ? Promise::graph : Promise::possible;
}

bool is_workbook(const std::vector<Member>& members) {
  return std::ranges::any_of(members, [](const Member& member) {
    return member.name == "[Content_Types].xml" || member.name == "META-INF/manifest.xml";
  });
}

std::string list_of(const std::vector<Member>& members) {
  constexpr std::size_t kMostListed = 40;
  std::string list;
  std::size_t count = 0;
  for (const Member& member : members) {
    if (member.name.starts_with("__MACOSX/") || ++count > kMostListed) continue;
    list += (count == 1 ? "" : ", ") + printable(member.name);
  }
  return count > kMostListed ? fmt::format("{} and {} more", list, count - kMostListed) : list;
}

}  // namespace

void add_member(std::vector<Member>& members, Member member, const Origin& archive) {
  if (members.size() == kMostMembers ||
      std::max(member.name.size(), member.link.size()) > kLongestMemberName) {
    fail<InputError>(
        "{}: an archive may have {} members, with names of {} bytes; extract the graph",
        archive.file->name(), kMostMembers, kLongestMemberName);
  }
  for (std::string* path : {&member.name, &member.link}) {
    if (path->starts_with("./")) path->erase(0, 2);
  }
  // tar stores a file that it is given twice as a hard link to itself.
  if (member.link != member.name) members.push_back(std::move(member));
}

std::string path_from(const std::string& name, const std::string& link) {
  return (std::filesystem::path(name).parent_path() / link).lexically_normal().string();
}

std::vector<Member> resolved(std::vector<Member> members) {
  constexpr int kLongestChain = 8;
  std::map<std::string, std::size_t> last;
  for (std::size_t place = 0; place < members.size(); ++place) last[members[place].name] = place;
  std::vector<Member> kept;
  for (std::size_t place = 0; place < members.size(); ++place) {
    if (last[members[place].name] != place) continue;
    const Member* target = &members[place];
    for (int step = 0; step < kLongestChain && !target->link.empty() && last.contains(target->link);
         ++step)
      target = &members[last[target->link]];
    kept.emplace_back(*target).name = members[place].name;
  }
  return kept;
}

const Member& choose_member(const std::vector<Member>& members, const std::string& wanted,
                            const std::string& archive) {
  if (members.empty()) fail<InputError>("{}: the archive is empty", archive);
  if (wanted.empty() && is_workbook(members))
    fail<InputError>("{}: this is a workbook, but no .xlsx; save the sheet as CSV, or as that",
                     archive);
  if (std::ranges::all_of(members,
                          [](const Member& member) { return member.name.ends_with(".npy"); })) {
    fail<InputError>(
        "{}: this holds NumPy arrays or a SciPy matrix; give it to pagerank.rank() in Python, "
        "or write it with scipy.io.mmwrite",
        archive);
  }
  const auto score = [&](const Member& member) {
    if (wanted.empty()) return promise_of(member);
    if (member.name == wanted || "./" + member.name == wanted) return Promise::main_graph;
    return member.name.ends_with("/" + wanted) ? Promise::graph : Promise::none;
  };
  const Member& best = *std::ranges::max_element(members, {}, score);
  const Promise highest = score(best);
  const auto is_rival = [&](const Member& member) {
    return score(member) == highest && member.bytes.begin != best.bytes.begin;
  };
  if (highest != Promise::none && std::ranges::none_of(members, is_rival)) return best;
  fail<InputError>("{}: {}; give " OPTION("--member") " with one of: {}", archive,
                   wanted.empty() ? "it is unclear which member is the graph"
                                  : fmt::format("{} member is called {}",
                                                highest == Promise::none ? "no" : "more than one",
                                                excerpt(wanted)),
                   list_of(members));
}

}  // namespace pagerank::detail
