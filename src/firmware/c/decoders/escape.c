/* The escape byte announces a count and the symbol to repeat. Any other symbol stands for itself. */
static void read_packet(state *s)
{
    if (BYTE_AT(s->next) == s->parameter) {
        s->next++;
        s->run = take_byte(s);
        take_symbol(s);
    } else {
        s->literal = 1;
    }
}
