#include <huffstream/error.hpp>

#include "programs.hpp"

void use_error_header() {
    using huffstream::errc;
    try {
        throw huffstream::error(errc::corrupt, "damaged", 40);
    } catch (const std::ios_base::failure& thrown) {
        EXPECT(thrown.code() == errc::corrupt && thrown.code() != errc::truncated);
        EXPECT(thrown.what() == std::string_view("damaged"));
        const huffstream::error copy = dynamic_cast<const huffstream::error&>(thrown);
        EXPECT(copy.offset() == 40 && copy.what() == std::string_view("damaged"));
    }
    EXPECT(huffstream::error(errc::io, "failed").offset() == 0);

    const std::error_code code = errc::too_new;
    EXPECT(code == huffstream::make_error_code(errc::too_new) && !code.message().empty());
    EXPECT(code.category() == huffstream::error_category());
    EXPECT(code.category().name() == std::string_view("huffstream"));
}
