
/* The colour of each index, as 0xAARRGGBB. On AVR and ESP8266 it is in program memory: use the function. */
#define @MACRO@_PALETTE_SIZE @PALETTE_SIZE@
extern const uint32_t @NAME@_palette[@MACRO@_PALETTE_SIZE];

static inline uint32_t @NAME@_palette_color(uint8_t index)
{
    return RLE_FLASH_WORD(@NAME@_palette, index);
}
