// The release, and the stamp by which the loader knows what a plug-in was built for.
#pragma once

#define BINODAL_VERSION "0.3.0"

// The vector instructions set the size of a Pack, and with it the layout of what modules exchange.
#if defined(__AVX512F__)
#define BINODAL_VECTORS "AVX-512"
#elif defined(__AVX__)
#define BINODAL_VECTORS "AVX"
#else
#define BINODAL_VECTORS "128-bit"
#endif

namespace binodal {

inline constexpr const char* kVersion = BINODAL_VERSION;

namespace detail {
/// Every object file has a copy, which the loader reads without running any of the file's code.
[[gnu::used]] static const char* const kStamp =
    "@(#)built for Binodal " BINODAL_VERSION " with " BINODAL_VECTORS " vectors";
}  // namespace detail

}  // namespace binodal
