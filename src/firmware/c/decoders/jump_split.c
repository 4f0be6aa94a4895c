/* A control byte up to the split repeats one symbol. Above it, the excess is the number of symbols to copy. */
static void read_packet(state *s)
{
    uint32_t control = take_byte(s);
    if (control <= s->parameter) {
        s->run = control;
        take_symbol(s);
    } else {
        s->literal = control - s->parameter;
    }
}
