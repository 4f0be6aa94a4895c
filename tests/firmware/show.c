/* Prints a hash of each image's pixels, on a computer, an AVR or a Cortex-M. Valid as C and as C++. */

#include <string.h>

#if defined(__AVR__)
#include <avr/interrupt.h>
#include <avr/sleep.h>

static void put(char letter)
{
    UCSR0B = 1 << TXEN0;
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)letter;
}

static void stop(void)
{
    cli();
    sleep_mode();
}
#elif defined(__ARM_ARCH_6M__)
static void semihost(uint32_t operation, uintptr_t argument)
{
    __asm__ volatile("mov r0, %0\n mov r1, %1\n bkpt 0xab" : : "r"(operation), "r"(argument) : "r0", "r1", "memory");
}

static void put(char letter)
{
    semihost(0x03, (uintptr_t)&letter);
}

static void stop(void)
{
    semihost(0x18, 0x20026);
}

int main(void);
const struct {
    uintptr_t stack_top;
    int (*reset)(void);
} vectors __attribute__((section(".vectors"))) = {0x20004000, main};
#else
#include <stdio.h>

static void put(char letter)
{
    putchar(letter);
}

static void stop(void) {}
#endif

/* Read with a 16-bit address on AVR, as Arduino reads its pin tables: the images must not push it out of reach. */
#ifdef FAR_PALETTES
#define DIGIT(value) "0123456789abcdef"[value]
#else
static const char digits[] RLE_FLASH = "0123456789abcdef";
#define DIGIT(value) (char)RLE_FLASH_BYTE(digits + (value))
#endif

static uint8_t buffers[2][720];
static uint32_t hash;

static void mix(uint32_t value)
{
    hash = (hash * 33 + (hash >> 27)) ^ value;
}

static void mix_bytes(const uint8_t *bytes, size_t size, uint32_t (*color)(uint8_t))
{
    for (size_t at = 0; at < size; at++)
        mix(color ? color(bytes[at]) : bytes[at]);
}

static void print_hash(void)
{
    put('<');
    for (int shift = 28; shift >= 0; shift -= 4)
        put(DIGIT(hash >> shift & 15));
    put('>');
    put('\n');
    hash = 0;
}

/* Rows go to one buffer, or to two in turn. With `spoils`, each is overwritten once it is shown. */
#define SHOW_ROWS(name, color, buffer_count, spoils, ...)                                                              \
    do {                                                                                                               \
        name##_decoder decoder;                                                                                        \
        size_t size;                                                                                                   \
        name##_begin_rows(__VA_ARGS__);                                                                                \
        for (unsigned nth = 0; (size = name##_next_row(&decoder, buffers[nth], sizeof buffers[0])) > 0;) {             \
            mix_bytes(buffers[nth], size, color);                                                                      \
            memset(buffers[nth], 0x5a, spoils * size);                                                                 \
            nth = (nth + 1) % buffer_count;                                                                            \
        }                                                                                                              \
        print_hash();                                                                                                  \
    } while (0)

/* Plays twice, so that the second time starts on the last frame. */
#define SHOW_FRAMES(name, color, frame_size)                                                                           \
    for (int loop = 0; loop < 2; loop++) {                                                                             \
        name##_decoder decoder;                                                                                        \
        uint32_t index = 0;                                                                                            \
        name##_begin_frames(&decoder);                                                                                 \
        mix((uint32_t)name##_next_frame(&decoder, buffers[0], frame_size - 1));                                        \
        while (name##_next_frame(&decoder, buffers[0], frame_size) == frame_size) {                                    \
            mix_bytes(buffers[0], frame_size, color);                                                                  \
            mix(name##_frame_millis(index++));                                                                         \
        }                                                                                                              \
        mix(name##_frame_millis(index));                                                                               \
        print_hash();                                                                                                  \
    }

#define SHOW_WHOLE(name, color, id)                                                                                    \
    do {                                                                                                               \
        mix_bytes(buffers[0], name##_decode(id, buffers[0], sizeof buffers[0]), color);                                \
        mix(name##_width(id));                                                                                         \
        mix(name##_height(id));                                                                                        \
        print_hash();                                                                                                  \
    } while (0)
