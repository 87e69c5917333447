// Prints all that the headers compile into a user's program: sizes, offsets, the order of virtual
// functions, enumerators, constants and defaults. It is compiled with -fno-access-control.

#include <cstdio>
#include <cstring>
#include <type_traits>
#include <typeinfo>

#include <huffstream/archive.hpp>
#include <huffstream/code.hpp>
#include <huffstream/detail/filter_core.hpp>
#include <huffstream/huffstream.hpp>

#include "programs.hpp"

namespace {

/// Room for an object that is never constructed.
template <class Type>
union storage {
    storage() : unused(0) {}
    ~storage() {}

    char unused;
    Type object;
};

template <class Type, class Member>
long offset_in(const Type& object, const Member& member) {
    return reinterpret_cast<const char*>(&member) - reinterpret_cast<const char*>(&object);
}

/// Whether a type is trivial to copy and destroy decides how it is passed and returned.
template <class Type>
void print_type(const char* name) {
    std::printf("%s: size %zu, alignment %zu, trivial %d %d, aggregate %d, virtual %d\n", name,
                sizeof(Type), alignof(Type), std::is_trivially_copy_constructible_v<Type>,
                std::is_trivially_destructible_v<Type>, std::is_aggregate_v<Type>,
                std::is_polymorphic_v<Type>);
}

template <class Type, class... Members>
void print_members(const char* name, const Type& object, const Members&... members) {
    print_type<Type>(name);
    (std::printf("%s: %zu bytes at %ld\n", name, sizeof members, offset_in(object, members)), ...);
}

template <class Type, class Field>
void print_field(const char* name, Field Type::*field) {
    const storage<Type> room;
    std::printf("%s: %s at %ld\n", name, typeid(Field).name(),
                offset_in(room.object, room.object.*field));
}

/// In the Itanium C++ ABI, a pointer to a virtual function holds its place in the table.
template <class Pointer>
void print_virtual(const char* name, Pointer function) {
    std::array<long, 2> words{};
    static_assert(sizeof function == sizeof words);
    std::memcpy(words.data(), &function, sizeof words);
    std::printf("%s: %s in slot %ld %ld\n", name, typeid(Pointer).name(), words[0], words[1]);
}

/// Its function takes the slot after the last of `Base`, and so gives the size of that table.
template <class Base>
struct extended : Base {
    virtual void next() {}
};

}  // namespace

// A binding must name every member, so one that is added in the padding does not compile.
#define MEMBERS(type, ...)                              \
    {                                                   \
        const storage<type> room;                       \
        const auto& [__VA_ARGS__] = room.object;        \
        print_members(#type, room.object, __VA_ARGS__); \
    }
#ifdef __clang__
#define PRIVATE_MEMBERS MEMBERS
#else  // GCC binds no private member, even with -fno-access-control
#define PRIVATE_MEMBERS(type, ...) print_type<type>(#type);
#endif
// NOLINTBEGIN(bugprone-macro-parentheses): in brackets these would be no pointers to members
#define FIELD(name) print_field(#name, &name)
#define VIRTUAL(name) print_virtual(#name, &name)
// NOLINTEND(bugprone-macro-parentheses)
#define VALUE(...)                                                         \
    std::printf("%s: %s %lld\n", #__VA_ARGS__, typeid(__VA_ARGS__).name(), \
                static_cast<long long>(__VA_ARGS__))

namespace huffstream {
namespace {

void print_classes() {
    MEMBERS(params, a, b, c)
    MEMBERS(filter_options, a, b)
    MEMBERS(frame_info, a, b, c, d, e, f, g, h, i)
    MEMBERS(gap, a, b, c, d, e, f, g)
    MEMBERS(recovery, a, b, c, d)
    MEMBERS(bit_sequence, a, b)
    PRIVATE_MEMBERS(huffman_code, a, b)
    MEMBERS(huffman_code::codeword, a, b)
    MEMBERS(huffman_code::node, a, b)
    PRIVATE_MEMBERS(encoder, a)
    PRIVATE_MEMBERS(decoder, a)
    PRIVATE_MEMBERS(archive, a)
    PRIVATE_MEMBERS(detail::filter_core, a, b, c, d)
    print_type<error>("error");
    print_type<errc>("errc");
    print_type<detail::direction>("direction");
    print_type<detail::neighbour>("neighbour");

    VIRTUAL(error::what);
    VIRTUAL(extended<error>::next);
    VIRTUAL(detail::neighbour::read);
    VIRTUAL(detail::neighbour::write);
    VIRTUAL(detail::neighbour::flush);
    VIRTUAL(detail::neighbour::confirm_flush);
    VIRTUAL(detail::neighbour::rewind);
    VIRTUAL(detail::neighbour::link);
    VIRTUAL(extended<detail::neighbour>::next);
}

void print_fields() {
    FIELD(params::level);
    FIELD(params::block_size);
    FIELD(params::threads);
    FIELD(filter_options::ignore_flushes);
    FIELD(filter_options::timeout);
    FIELD(frame_info::number);
    FIELD(frame_info::stream);
    FIELD(frame_info::position);
    FIELD(frame_info::offset);
    FIELD(frame_info::newlines_before);
    FIELD(frame_info::size);
    FIELD(frame_info::plain_size);
    FIELD(frame_info::newlines);
    FIELD(frame_info::kind);
    FIELD(gap::position);
    FIELD(gap::size);
    FIELD(gap::output_offset);
    FIELD(gap::offset);
    FIELD(gap::lost);
    FIELD(gap::offset_is_exact);
    FIELD(gap::message);
    FIELD(recovery::recovered);
    FIELD(recovery::lost);
    FIELD(recovery::gaps);
    FIELD(recovery::complete);
    FIELD(bit_sequence::bytes);
    FIELD(bit_sequence::size);
    FIELD(huffman_code::codeword::bits);
    FIELD(huffman_code::codeword::length);
    FIELD(huffman_code::node::children);
    FIELD(huffman_code::node::symbol);
    FIELD(huffman_code::codewords_);
    FIELD(huffman_code::tree_);
    FIELD(error::message_);
    FIELD(error::offset_);
}

void print_values() {
    VALUE(errc::truncated);
    VALUE(errc::corrupt);
    VALUE(errc::not_an_archive);
    VALUE(errc::too_new);
    VALUE(errc::over_limit);
    VALUE(errc::io);
    VALUE(errc::invalid_argument);
    VALUE(detail::direction::compress);
    VALUE(detail::direction::decompress);
    VALUE(min_level);
    VALUE(max_level);
    VALUE(min_block_size);
    VALUE(max_block_size);
    VALUE(default_max_size);
    VALUE(signature_size);
    VALUE(to_end);
    VALUE(huffman_code::max_length);
    VALUE(params().level);
    VALUE(params().block_size);
    VALUE(params().threads);
    VALUE(filter_options().ignore_flushes);
    VALUE(filter_options().timeout.count());
    VALUE(gap().offset_is_exact);
    VALUE(recovery().complete);
}

}  // namespace
}  // namespace huffstream

void print_layouts() {
    huffstream::print_classes();
    huffstream::print_fields();
    huffstream::print_values();
}
