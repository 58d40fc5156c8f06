/* Wheels written in Rust, such as cryptography's, get their random bytes from this library. */
#include <windows.h>
#include <ntsecapi.h>

BOOL ProcessPrng(void *buffer, SIZE_T size) { return RtlGenRandom(buffer, size); }
