/* B0 to B11111111, with and without leading zeros. */
#ifndef Binary_h
#define Binary_h

// clang-format off
#define PINTWIN_BITS1(name, value) name##0 = 2 * (value), name##1 = 2 * (value) + 1
#define PINTWIN_BITS2(n, v) PINTWIN_BITS1(n, v), PINTWIN_BITS1(n##0, n##0), PINTWIN_BITS1(n##1, n##1)
#define PINTWIN_BITS3(n, v) PINTWIN_BITS1(n, v), PINTWIN_BITS2(n##0, n##0), PINTWIN_BITS2(n##1, n##1)
#define PINTWIN_BITS4(n, v) PINTWIN_BITS1(n, v), PINTWIN_BITS3(n##0, n##0), PINTWIN_BITS3(n##1, n##1)
#define PINTWIN_BITS5(n, v) PINTWIN_BITS1(n, v), PINTWIN_BITS4(n##0, n##0), PINTWIN_BITS4(n##1, n##1)
#define PINTWIN_BITS6(n, v) PINTWIN_BITS1(n, v), PINTWIN_BITS5(n##0, n##0), PINTWIN_BITS5(n##1, n##1)
#define PINTWIN_BITS7(n, v) PINTWIN_BITS1(n, v), PINTWIN_BITS6(n##0, n##0), PINTWIN_BITS6(n##1, n##1)
#define PINTWIN_BITS8(n, v) PINTWIN_BITS1(n, v), PINTWIN_BITS7(n##0, n##0), PINTWIN_BITS7(n##1, n##1)
// clang-format on

/* A terminal's header defines B0 and B110 as baud rates. */
#ifndef B0
enum { PINTWIN_BITS8(B, 0) };
#endif

#endif
