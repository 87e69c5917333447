#include "kernels/x86_text_loops.hpp"

namespace huffstream::kernels {

const text_kernel text_ssse3{classify, extract_by_runs};
const probe_loop probe_ssse3 = first_probed;

}  // namespace huffstream::kernels
