/* A pickle is a program for a stack machine. Python's pickletools describes each code. */
#include "formats/arrays/pickle.h"

#include "formats/common/bytes.h"

typedef struct Machine {
    Pickle *pickle;
    const char *at, *end;
    size_t size;
    Indices stack, marks, memo;
    const char *fault;
} Machine;

static bool fail(Machine *machine, const char *fault)
{
    machine->fault = machine->fault ? machine->fault : fault;
    return false;
}

static const char *take(Machine *machine, uint64_t size)
{
    if (size > (uint64_t)(machine->end - machine->at)) {
        fail(machine, "is cut off");
        return NULL;
    }
    machine->at += size;
    return machine->at - size;
}

static double take_number(Machine *machine, char type, size_t size)
{
    const char *at = take(machine, size);
    return at ? read_number(at, type, size, type == 'f') : 0;
}

static uint64_t take_count(Machine *machine, size_t size)
{
    double count = take_number(machine, 'u', size);
    return (uint64_t)MIN(count, 1e18);
}

static uint32_t pop(Machine *machine)
{
    return machine->stack.count > 0 ? machine->stack.items[--machine->stack.count]
                                    : fail(machine, "is damaged");
}

static uint32_t top(Machine *machine)
{
    return machine->stack.count > 0 ? machine->stack.items[machine->stack.count - 1]
                                    : fail(machine, "is damaged");
}

static bool push(Machine *machine, Pickled value)
{
    return ARRAY_PUSH(machine->stack, (uint32_t)machine->pickle->values.count) &&
           ARRAY_PUSH(machine->pickle->values, value);
}

static bool push_text(Machine *machine, uint64_t length)
{
    const char *text = take(machine, length);
    return text && push(machine, (Pickled){PICKLED_TEXT, .text = text, .length = length});
}

static bool push_line(Machine *machine)
{
    const char *end = memchr(machine->at, '\n', (size_t)(machine->end - machine->at));
    return push_text(machine, end ? (uint64_t)(end - machine->at) : UINT64_MAX) && take(machine, 1);
}

/* Little-endian, in two's complement, of any length. */
static bool push_long(Machine *machine, uint64_t length)
{
    const char *bytes = take(machine, length);
    double value = bytes && length > 0 ? (int8_t)bytes[--length] : 0;
    while (bytes && length > 0)
        value = 256 * value + (uint8_t)bytes[--length];
    return push(machine, (Pickled){PICKLED_NUMBER, .number = value});
}

static size_t since_mark(Machine *machine)
{
    size_t mark = machine->marks.count > 0 ? machine->marks.items[--machine->marks.count] : SIZE_MAX;
    return mark <= machine->stack.count ? machine->stack.count - mark : fail(machine, "is damaged");
}

/* Moves the top `count` into the value below them, or into a new one that takes their place. */
static bool collect(Machine *machine, size_t count, ValueType fresh)
{
    if (count + (fresh == PICKLED_NONE) > machine->stack.count)
        return fail(machine, "is damaged");
    size_t first = machine->stack.count - count;
    if (fresh != PICKLED_NONE && !push(machine, (Pickled){.type = fresh}))
        return false;
    uint32_t holder = fresh != PICKLED_NONE ? top(machine) : machine->stack.items[first - 1];
    if (!ARRAY_APPEND(machine->pickle->values.items[holder].items, machine->stack.items + first, count))
        return false;
    machine->stack.count = first;
    return fresh == PICKLED_NONE || ARRAY_PUSH(machine->stack, holder);
}

static bool remember(Machine *machine, uint64_t place)
{
    if (place > machine->size)
        return fail(machine, "is damaged");
    if (!indices_pad(&machine->memo, place + 1, 0))
        return false;
    machine->memo.items[place] = top(machine);
    return true;
}

static bool recall(Machine *machine, uint64_t place)
{
    return place < machine->memo.count ? ARRAY_PUSH(machine->stack, machine->memo.items[place])
                                       : fail(machine, "is damaged");
}

/* Only a global's own name is kept, not its module's. */
static bool drop_module(Machine *machine)
{
    uint32_t name = pop(machine);
    pop(machine);
    return ARRAY_PUSH(machine->stack, name);
}

static bool note_call(Machine *machine)
{
    uint32_t arguments = pop(machine);
    return push(machine, (Pickled){PICKLED_CALL, .callee = pop(machine), .arguments = arguments});
}

static bool note_state(Machine *machine)
{
    uint32_t state = pop(machine);
    machine->pickle->values.items[top(machine)].state = state;
    return true;
}

/* Codes that push a plain value. -1 for any other. */
static int push_plain(Machine *machine, uint8_t code)
{
    switch (code) {
    case 'N':
        return push(machine, (Pickled){PICKLED_NONE});
    case 0x88:
    case 0x89:
        return push(machine, (Pickled){PICKLED_NUMBER, .number = code == 0x88});
    case 'K':
    case 'M':
        return push(machine,
                    (Pickled){PICKLED_NUMBER, .number = take_number(machine, 'u', code == 'K' ? 1 : 2)});
    case 'J':
    case 'G':
        return push(machine, (Pickled){PICKLED_NUMBER, .number = code == 'J' ? take_number(machine, 'i', 4)
                                                                             : take_number(machine, 'f', 8)});
    case 0x8a:
    case 0x8b:
        return push_long(machine, take_count(machine, code == 0x8a ? 1 : 4));
    case 'U':
    case 'C':
    case 0x8c:
        return push_text(machine, take_count(machine, 1));
    case 'T':
    case 'B':
    case 'X':
        return push_text(machine, take_count(machine, 4));
    case 0x8d:
    case 0x8e:
    case 0x96:
        return push_text(machine, take_count(machine, 8));
    case ')':
    case ']':
    case 0x8f:
    case '}':
        return push(machine, (Pickled){.type = code == '}' ? PICKLED_DICT : PICKLED_LIST});
    default:
        return -1;
    }
}

static bool step(Machine *machine, uint8_t code)
{
    switch (code) {
    case 0x80: /* the protocol */
    case 0x95: /* a frame */
        return take(machine, code == 0x80 ? 1 : 8);
    case '(':
        return ARRAY_PUSH(machine->marks, (uint32_t)machine->stack.count);
    case 't':
    case 'l':
    case 0x91:
    case 'd':
        return collect(machine, since_mark(machine), code == 'd' ? PICKLED_DICT : PICKLED_LIST);
    case 0x85:
    case 0x86:
    case 0x87:
        return collect(machine, code - 0x84u, PICKLED_LIST);
    case 'a':
    case 's':
        return collect(machine, code == 'a' ? 1 : 2, PICKLED_NONE);
    case 'e':
    case 'u':
    case 0x90:
        return collect(machine, since_mark(machine), PICKLED_NONE);
    case 'q':
    case 'r':
        return remember(machine, take_count(machine, code == 'q' ? 1 : 4));
    case 0x94:
        return remember(machine, machine->memo.count);
    case 'h':
    case 'j':
        return recall(machine, take_count(machine, code == 'h' ? 1 : 4));
    case 'c':
        for (int line = 0; line < 2; line++)
            if (!push_line(machine))
                return false;
        return drop_module(machine);
    case 0x93:
        return drop_module(machine);
    case 0x92: /* a call with keywords */
        pop(machine);
        return note_call(machine);
    case 'R':
    case 0x81:
        return note_call(machine);
    case 'b':
        return note_state(machine);
    case '0':
        pop(machine);
        return true;
    case '1':
        machine->stack.count -= since_mark(machine);
        return true;
    default: {
        int pushed = push_plain(machine, code);
        return pushed < 0 ? fail(machine, "has a code that is not plain data") : pushed;
    }
    }
}

bool pickle_read(Pickle *pickle, const char *bytes, size_t size, Budget *budget, Error *error)
{
    Machine machine = {.pickle = pickle, .at = bytes, .end = bytes + size, .size = size};
    bool ok = ARRAY_PUSH(pickle->values, (Pickled){PICKLED_NONE});
    /* A single byte of a pickle can create a value, so values are counted against the budget. */
    bool is_allowed = true;
    for (uint8_t code; ok && !machine.fault && (code = (uint8_t)take_count(&machine, 1)) != '.';)
        ok = (is_allowed = budget_claim(budget, 2 * sizeof(Pickled), "pickled values", error)) &&
             step(&machine, code);
    pickle->root = ok ? top(&machine) : 0;
    free(machine.stack.items);
    free(machine.marks.items);
    free(machine.memo.items);
    if (machine.fault)
        return FAIL(error, "its pickle %s, at byte %td of it", machine.fault, machine.at - bytes);
    return ok || (is_allowed && FAIL_MEMORY(error));
}

void pickle_free(Pickle *pickle)
{
    for (size_t i = 0; i < pickle->values.count; i++)
        free(pickle->values.items[i].items.items);
    ARRAY_FREE(pickle->values);
}
