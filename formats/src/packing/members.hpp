// Tells from their names which member of an archive is the graph.
#pragma once

#include "formats/src/packing/archive.hpp"

namespace pagerank::detail {

/// Among members with one name it keeps the last, as tar does. A link becomes what it leads to.
std::vector<Member> resolved(std::vector<Member> members);

/// `wanted` is a member's path or its last part, or empty. Throws, with a list, if that is unclear.
const Member& choose_member(const std::vector<Member>& members, const std::string& wanted,
                            const std::string& archive);

}  // namespace pagerank::detail
