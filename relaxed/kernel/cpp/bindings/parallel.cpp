// The extension's side of `limit_threads` in extension.py.
#include "bindings/binding.hpp"
#include "base/parallel.hpp"

namespace relaxed {
namespace {

// limit_threads(count)
Object call_limit_threads(Arguments arguments) {
    arguments.expect(1);
    max_threads = to_size(arguments[0]);
    return own(Py_NewRef(Py_None));
}

const Export LIMIT_THREADS("limit_threads", call_limit_threads);

}  // namespace
}  // namespace relaxed
