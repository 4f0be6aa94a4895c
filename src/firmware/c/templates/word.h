/* Reads an element of an array of uint32_t in flash. */
#ifndef RLE_FLASH_WORD
#if defined(__AVR_HAVE_ELPM__)
#define RLE_FLASH_WORD(array, index) pgm_read_dword_far(pgm_get_far_address(array) + 4 * (uint32_t)(index))
#elif defined(__AVR__) || defined(ESP8266)
#define RLE_FLASH_WORD(array, index) pgm_read_dword(&(array)[index])
#else
#define RLE_FLASH_WORD(array, index) ((array)[index])
#endif
#endif
