#pragma once

#include <pintwin/models/ethercat/sii.h>
#include <pintwin/platforms/esi/element.h>

namespace pintwin::esi {

/// The child Index of `owner`, moved by `slot_offset` if it depends on the slot that its module is in.
std::uint16_t index_of(const Element& owner, unsigned slot_offset);

/// Adds the objects that `objects` does not have yet.
void read_dictionary(const Element& dictionary, unsigned slot_offset, std::vector<sii::Object>& objects);

void write_dictionary(const std::vector<sii::Object>& objects, const Builder& dictionary);

}  // namespace pintwin::esi
