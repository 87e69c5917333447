// Passing over frames, against testing every line. The input chooses forged lines frames and words.

#include "search/forged_blocks.hpp"
#include "support.hpp"

using namespace huffstream;

namespace {

/// Each byte of the input is one choice, so that a small mutation makes a small change.
class input_choices {
public:
    explicit input_choices(byte_view input) : rest_(input), random_(fuzz::random_for(input)) {}

    std::size_t below(std::size_t limit) {
        if (rest_.empty()) {
            return random_.below(limit);
        }
        const std::size_t choice = rest_.front();
        rest_ = rest_.subspan(1);
        return choice % limit;
    }

private:
    byte_view rest_;
    test::random_source random_;
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    input_choices choices({data, size});
    test::search_forgery(choices, [](const std::string& shown, const std::string& right) {
        fuzz::expect(shown == right, "a search shows what testing every line does");
    });
    return 0;
}
