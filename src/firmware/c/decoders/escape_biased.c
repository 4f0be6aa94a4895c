/* The escape byte announces a count and the symbol to repeat. Any other symbol stands for itself.
 * A count of 0 means 4, or 1 for a symbol that starts with the escape byte. */
static void read_packet(state *s)
{
    if (BYTE_AT(s->next) == s->parameter) {
        s->next++;
        s->run = take_byte(s);
        s->run += BYTE_AT(s->next) == s->parameter ? 1u : 4u;
        take_symbol(s);
    } else {
        s->literal = 1;
    }
}
