// Feeds recorded measurements to the exported controller, and compares its inputs with
// the recorded ones. It reports through semihosting.

#include <stdint.h>

#include "crane.h"
#include "recording.h"

#define TOLERANCE_PPB 10000u // of the largest input

enum { PRINT = 0x04, EXIT = 0x18, EXIT_WELL = 0x20026, EXIT_BADLY = 0x20023 };

static void ask_host(uint32_t operation, uintptr_t argument)
{
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

static void print(const char *text) { ask_host(PRINT, (uintptr_t)text); }

static void print_number(uint32_t number)
{
    const char digit[] = {(char)('0' + number % 10), 0};
    if (number >= 10) {
        print_number(number / 10);
    }
    print(digit);
}

// Returns the largest difference in parts per billion, or a billion for a wild one or a NaN.
__attribute__((noinline)) static uint32_t replay(void)
{
    struct crane_state state;
    uint32_t worst = 0;
    crane_init(&state);
    for (int t = 0; t < STEPS; t++) {
        float u[CRANE_INPUTS];
        crane_step(&state, u, recorded_y[t]);
        for (int i = 0; i < CRANE_INPUTS; i++) {
            float share = __builtin_fabsf(u[i] - recorded_u[t][i]) / LARGEST_INPUT;
            uint32_t ppb = share < 1.0f ? (uint32_t)(share * 1e9f) : 1000000000u;
            worst = ppb > worst ? ppb : worst;
        }
    }
    return worst;
}

void reset(void);

void reset(void)
{
    *(volatile uint32_t *)0xE000ED88 |= 0xFu << 20; // CPACR: switch the floating-point unit on
    __asm__ volatile("dsb\n\tisb" : : : "memory");
    uint32_t worst = replay();
    print("the inputs differ by at most ");
    print_number(worst);
    print(" parts per billion\n");
    ask_host(EXIT, worst <= TOLERANCE_PPB ? EXIT_WELL : EXIT_BADLY);
}

static void fault(void)
{
    print("the processor faulted\n");
    ask_host(EXIT, EXIT_BADLY);
}

// Reset, the non-maskable interrupt, and the hard fault.
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {reset, fault, fault};
