/* A negative control byte n repeats one symbol 1 - n times. Any other copies n + 1 symbols. */
static void read_packet(state *s)
{
    uint32_t control = take_byte(s);
    if (control > 128) {
        s->run = 257 - control;
        take_symbol(s);
    } else {
        s->literal = control + 1;
    }
}
