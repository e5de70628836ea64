/* runner DEVICE PROGRAM REPORT: runs an ELF file on simavr, with USART0 as standard input and
 * output, and writes the instructions, the cycles and the exit status or the fault to REPORT. */
#include <elf.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <simavr/sim_avr.h>
#include <simavr/avr_eeprom.h>
#include <simavr/avr_uart.h>

/* Where the linker has the memories other than flash. */
enum { RAM = 0x800000, EEPROM = 0x810000, FUSES = 0x820000 };
/* The register of the exit status, and the watchdog's. */
enum { STATUS = 24, WDTCSR = 0x60, WDE = 8 };
enum {
    BREAK = 0x9598, CLI = 0x94f8, LOOP = 0xcfff, RET = 0x9508, IJMP = 0x9409, ICALL = 0x9509,
    /* These stand for any register. */
    PUSH = 0x920f, IN_SPL = 0xb60d, OUT_SPL = 0xbe0d, OUT_SPH = 0xbe0e, REGISTER = 0x01f0,
};
/* The instructions between two looks at standard input. */
enum { POLLING = 1024 };

static avr_t *avr;
static avr_uart_t *uart;
static FILE *console, *report;
static unsigned long long instructions;
/* The first address of RAM above the program's variables. */
static unsigned data_end;

static void finish(const char *format, unsigned value)
{
    fflush(console);
    fprintf(report, "%llu %llu ", instructions, (unsigned long long)avr->cycle);
    fprintf(report, format, value);
    exit(0);
}

static void fetch(FILE *file, long offset, void *to, size_t size)
{
    if (fseek(file, offset, SEEK_SET) || fread(to, 1, size, file) != size)
        finish("the file is no ELF executable for the AVR", 0);
}

static void load(FILE *file)
{
    Elf32_Ehdr header;
    Elf32_Phdr part;

    fetch(file, 0, &header, sizeof header);
    if (header.e_machine != EM_AVR)
        finish("the file is no ELF executable for the AVR", 0);
    for (int n = 0; n < header.e_phnum; n++) {
        fetch(file, header.e_phoff + n * sizeof part, &part, sizeof part);
        if (part.p_type != PT_LOAD || part.p_vaddr >= FUSES)
            continue;
        if (part.p_vaddr >= EEPROM) {
            avr_eeprom_desc_t bytes = { malloc(part.p_filesz), part.p_vaddr - EEPROM, part.p_filesz };
            fetch(file, part.p_offset, bytes.ee, bytes.size);
            avr_ioctl(avr, AVR_IOCTL_EEPROM_SET, &bytes);
            continue;
        }
        /* A section that has been given an address apart from the others may lie above the stack. */
        if (part.p_vaddr >= RAM && (!data_end || part.p_vaddr - RAM <= data_end))
            data_end = part.p_vaddr - RAM + part.p_memsz;
        if (part.p_filesz == 0 || part.p_paddr >= RAM)
            continue;
        if (part.p_paddr + part.p_filesz > avr->flashend + 1)
            finish("the program does not fit in %u bytes of flash", avr->flashend + 1);
        fetch(file, part.p_offset, avr->flash + part.p_paddr, part.p_filesz);
    }
    avr->codeend = avr->flashend;
}

static void transmit(avr_irq_t *irq, uint32_t byte, void *unused)
{
    putc(byte, console);
}

/* Gives the receiver its next byte, once it has taken the last. The end of the input is a framing
 * error without a byte, which only a program that asks will notice. */
static void receive(void)
{
    static int has_ended;
    struct pollfd input = { STDIN_FILENO, POLLIN };
    unsigned char byte;

    if (!avr_regbit_get(avr, uart->rxen) || uart->input.read != uart->input.write)
        return;
    if (has_ended)
        avr_regbit_set(avr, uart->fe);
    else if (poll(&input, 1, 0) <= 0)
        return;
    else if (read(STDIN_FILENO, &byte, 1) == 1)
        avr_raise_irq(uart->io.irq + UART_IRQ_INPUT, byte);
    else
        has_ended = 1;
}

static void connect_console(void)
{
    for (avr_io_t *io = avr->io_port; io; io = io->next)
        if (!strcmp(io->kind, "uart")) {
            ((avr_uart_t *)io)->flags = 0;
            if (((avr_uart_t *)io)->name == '0')
                uart = (avr_uart_t *)io;
        }
    avr_irq_register_notify(uart->io.irq + UART_IRQ_OUTPUT, transmit, NULL);
}

/* Stops a stack that grows into the variables. A program may also keep stacks among them, as a
 * scheduler does: it gets there by setting a stack pointer that it has not just read. */
static void guard_stack(unsigned opcode)
{
    static unsigned long long read_at;
    static int was_above, has_switched;
    int is_adjusting = instructions - read_at < 8;
    int is_call = (opcode & 0xfe0e) == 0x940e || (opcode & 0xf000) == 0xd000 || opcode == ICALL;

    opcode &= ~REGISTER;
    if (opcode == IN_SPL)
        read_at = instructions;
    else if (opcode == OUT_SPH && !is_adjusting)
        has_switched = 1;
    else if (is_call || opcode == PUSH || (opcode == OUT_SPL && is_adjusting)) {
        unsigned next = avr->data[R_SPL] | avr->data[R_SPH] << 8;
        int is_above = next + 1 >= data_end && next <= avr->ramend;

        if (was_above && !is_above && !has_switched)
            finish("stack overflow near address %#x", avr->pc);
        was_above = is_above, has_switched = 0;
    }
}

static unsigned opcode_at(avr_flashaddr_t address)
{
    return address < avr->flashend ? avr->flash[address] | avr->flash[address + 1] << 8 : 0xffff;
}

static void step(void)
{
    avr_flashaddr_t at = avr->pc;
    unsigned opcode = avr->state == cpu_Running ? opcode_at(at) : 0;

    if (opcode == BREAK)
        finish("trap instruction, or an interrupt that has no handler", 0);
    if (opcode == 0xffff)
        finish("no code at address %#x", at);
    if (opcode == LOOP && !avr->sreg[S_I] && !(avr->data[WDTCSR] & WDE)) {
        if (opcode_at(at - 4) == BREAK && opcode_at(at - 2) == CLI)
            finish("%u", avr->data[STATUS]);
        finish("endless loop with interrupts off at address %#x", at);
    }
    instructions += avr->state == cpu_Running;
    switch (avr_run(avr)) {
    case cpu_Done:
        /* It sleeps with interrupts off, which is how programs for simavr end. */
        finish("0", 0);
    case cpu_Crashed:
        finish("no memory at an address, or an invalid instruction, near address %#x", at);
    }
    if (avr->pc == 0 && (opcode == RET || opcode == IJMP || opcode == ICALL))
        finish("jump through a null pointer at address %#x", at);
    guard_stack(opcode);
}

static void stay_quiet(avr_t *avr, int level, const char *format, va_list arguments) {}
static void stay_awake(avr_t *avr, avr_cycle_count_t cycles) {}

int main(int count, char **arguments)
{
    FILE *program = count == 4 ? fopen(arguments[2], "rb") : NULL;

    if (!program || !(report = fopen(arguments[3], "w")))
        return 2;
    /* The library prints notes of its own. */
    console = fdopen(dup(STDOUT_FILENO), "w");
    freopen("/dev/null", "w", stdout);
    freopen("/dev/null", "w", stderr);
    avr_global_logger_set(stay_quiet);
    if (!(avr = avr_make_mcu_by_name(arguments[1])) || avr_init(avr))
        return 2;
    avr->frequency = 16000000;
    avr->sleep = stay_awake;
    /* Real RAM does not start as zeros either. */
    memset(avr->data + avr->ioend + 1, 0xa5, avr->ramend - avr->ioend);
    load(program);
    connect_console();
    for (;;) {
        for (int n = 0; n < POLLING; n++)
            step();
        fflush(console);
        receive();
    }
}
