#include <huffstream/error.hpp>

namespace huffstream {
namespace {

class category final : public std::error_category {
public:
    [[nodiscard]] const char* name() const noexcept override { return "huffstream"; }

    [[nodiscard]] std::string message(int value) const override {
        switch (static_cast<errc>(value)) {
            case errc::truncated:
                return "truncated archive";
            case errc::corrupt:
                return "damaged archive";
            case errc::not_an_archive:
                return "not a huffstream archive";
            case errc::too_new:
                return "needs a newer huffstream";
            case errc::over_limit:
                return "over a limit";
            case errc::io:
                return "input or output failed";
            case errc::invalid_argument:
                return "invalid argument";
            case errc::unreadable_time:
                return "unreadable time";
        }
        return "unknown error";
    }
};

}  // namespace

const std::error_category& error_category() noexcept {
    static const category instance;
    return instance;
}

std::error_code make_error_code(errc cause) noexcept {
    return {static_cast<int>(cause), error_category()};
}

error::error(errc cause, const std::string& message, std::uint64_t offset)
    : std::ios_base::failure(message, make_error_code(cause)), message_(message), offset_(offset) {}

const char* error::what() const noexcept {
    return message_.what();
}

}  // namespace huffstream
