/* A field of all ones is followed by a number to add: 7 bits a byte, the lowest first, while the top bit is set. */
static uint32_t extend(state *s, uint32_t field, uint32_t all_ones)
{
    if (field == all_ones) {
        unsigned shift = 0;
        uint32_t byte;
        do {
            byte = take_byte(s);
            field += (byte & 0x7f) << shift;
            shift += 7;
        } while (byte > 0x7f);
    }
    return field;
}

/* A run and then a literal. The head is 16 bits, little-endian: from the top, 9 for the run, 6 for the literal, and
 * one that is set if the run has a new symbol. */
static void read_packet(state *s)
{
    static const uint8_t first_symbol[4] RLE_FLASH = {0, 0, 0, 0};
    uint32_t head = take_byte(s);
    head |= (uint32_t)take_byte(s) << 8;
    s->run = extend(s, head >> 7, 511);
    if (head & 1)
        take_symbol(s);
    else if (!s->symbol)
        s->symbol = ADDRESS_OF(first_symbol);
    s->literal = extend(s, head >> 1 & 63, 63);
}
