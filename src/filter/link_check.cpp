#include <numeric>
#include <string>

#include <huffstream/detail/filter_core.hpp>

#include "filter/sink_writer.hpp"

namespace huffstream::detail {
namespace {

class link_under_test final : public any_device {
public:
    link_under_test(std::streambuf& link, bool compacting) : link_(link), compacting_(compacting) {}

    std::streamsize read(char* /*out*/, std::streamsize /*size*/) override { return -1; }
    std::streamsize write(const char* bytes, std::streamsize size) override {
        return link_.sputn(bytes, size);
    }
    bool flush() override { return link_.pubsync() == 0; }
    bool confirm_flush() override { return flush(); }
    bool rewind(std::streamsize /*size*/) override { return false; }
    std::streambuf* link() override { return compacting_ ? &link_ : nullptr; }

private:
    std::streambuf& link_;
    bool compacting_;
};

}  // namespace

bool delivers_intact(std::streambuf& link, const std::string& received, bool compacting) {
    // The bytes all differ, so that one repeated or lost shows.
    std::string sample(120, '\0');
    std::iota(sample.begin(), sample.end(), '\1');
    link_under_test device(link, compacting);
    filter::sink_writer writer(std::chrono::milliseconds(0));
    try {
        // Writes of 1 to 15 bytes, which are both shorter and longer than the link's buffer.
        for (std::size_t sent = 0, size = 1; sent < sample.size(); sent += size++) {
            writer.write(device, std::as_bytes(std::span(sample)).subspan(sent, size));
            if (size % 3 == 0) {
                writer.flush(device);
            }
        }
    } catch (const error&) {
        return false;
    }
    return received == sample;
}

}  // namespace huffstream::detail
