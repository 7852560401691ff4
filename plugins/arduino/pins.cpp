/* Pins live in AVR port registers, so the Arduino calls and direct access agree. */
#include "plugins/arduino/cores.h"

namespace
{
constexpr unsigned PORTS = 33, PORT_C = 2, FIRST_OF_PORT_B = 8, FIRST_OF_PORT_C = 14;
constexpr uint8_t INTERRUPT_FLAG = 0x80;

struct Port {
    uint8_t output, mode, input;
    uint8_t open_drain, given_to_twi;
    uint8_t applied_output, applied_mode;
    bool input_is_used;
    board_pin pins[8];
    const char *bus_lines[8];
};

Port ports[PORTS];
unsigned ports_in_use;
uint8_t status = INTERRUPT_FLAG;
int chosen_analog_bits;

int analog_bits()
{
    return chosen_analog_bits ? chosen_analog_bits : core_is(CORE_IS_ESP32) ? 12 : 10;
}

unsigned bit_of(unsigned pin)
{
    return (pin < FIRST_OF_PORT_C ? pin : pin - FIRST_OF_PORT_C) % 8;
}

board_pin *wired(unsigned port, unsigned n)
{
    board_pin *pin = &ports[port].pins[n];
    if (pin->name[0])
        return pin;
    unsigned number =
        n + (port < PORT_C ? port * FIRST_OF_PORT_B : FIRST_OF_PORT_C + (port - PORT_C) * 8);
    String digits(number), digital = "D" + digits, gpio = "GPIO" + digits, analog = "A" + String(n);
    String avr = port <= PORT_C ? String("P") + "DBC"[port] + n : digits;
    const char *bus = number == arduino_board.sda   ? "SDA"
                      : number == arduino_board.scl ? "SCL"
                                                    : ports[port].bus_lines[n];
    const char *names[] = {digits.c_str(),
                           digital.c_str(),
                           gpio.c_str(),
                           avr.c_str(),
                           port == PORT_C ? analog.c_str() : digits.c_str(),
                           bus,
                           nullptr};
    board_pin_wire(pin, names);
    return pin;
}

board_pin *wired(uint8_t pin)
{
    return wired(digitalPinToPort(pin), bit_of(pin));
}

void write_ports()
{
    for (unsigned i = 0; i < ports_in_use; i++) {
        Port &port = ports[i];
        auto mode =
            static_cast<uint8_t>(port.mode & ~(port.open_drain & port.output) & ~port.given_to_twi);
        unsigned changed = (port.output ^ port.applied_output) | (mode ^ port.applied_mode);
        port.applied_output = port.output;
        port.applied_mode = mode;
        for (unsigned n = 0; changed >> n; n++)
            if (bitRead(changed, n))
                board_pin_drive(wired(i, n), bitRead(mode, n), bitRead(port.output, n));
    }
    bool enabled = status & INTERRUPT_FLAG;
    if (enabled != board_interrupts_enabled())
        board_set_interrupts(enabled);
}

void read_ports()
{
    for (unsigned i = 0; i < ports_in_use; i++) {
        Port &port = ports[i];
        if (!port.input_is_used)
            continue;
        unsigned levels = 0;
        for (unsigned n = 0; n < 8; n++)
            levels |= unsigned{board_pin_peek(wired(i, n))} << n;
        port.input = static_cast<uint8_t>(levels);
    }
}

Port &use_port(unsigned number)
{
    number %= PORTS;
    ports_in_use = max(ports_in_use, number + 1);
    board_hooks.write_ports = write_ports;
    return ports[number];
}

void set_bit(uint8_t &bits, uint8_t pin, bool on)
{
    uint8_t mask = digitalPinToBitMask(pin);
    bits = static_cast<uint8_t>(on ? bits | mask : bits & ~mask);
}

void run_handler(void *handler)
{
    reinterpret_cast<void (*)()>(handler)();
    board_sync();
}

bool wait_for_level(board_pin *pin, bool high, uint64_t deadline_ns)
{
    while (board_pin_read(pin) != high)
        if (host_clock_ns() >= deadline_ns)
            return false;
    return true;
}
} // namespace

void pins_connect_to_bus(int number, const char *line)
{
    if (number < 0 || number > UINT8_MAX)
        return;
    auto pin = static_cast<uint8_t>(number);
    Port &port = use_port(digitalPinToPort(pin));
    set_bit(port.mode, pin, false);
    board_sync();
    port.bus_lines[bit_of(pin)] = line;
    port.pins[bit_of(pin)] = {};
}

void pins_give_to_twi(bool given)
{
    /* Without port registers in use, basic blocks stay cheap. */
    for (uint8_t pin : {arduino_board.sda, arduino_board.scl})
        set_bit(ports[digitalPinToPort(pin)].given_to_twi, pin, given);
    board_sync();
}

uint8_t digitalPinToPort(uint8_t pin)
{
    return static_cast<uint8_t>(pin < FIRST_OF_PORT_C ? pin / FIRST_OF_PORT_B
                                                      : PORT_C + (pin - FIRST_OF_PORT_C) / 8);
}

uint8_t digitalPinToBitMask(uint8_t pin)
{
    return static_cast<uint8_t>(1U << bit_of(pin));
}

volatile uint8_t *portOutputRegister(uint8_t port)
{
    board_sync();
    return &use_port(port).output;
}

volatile uint8_t *portModeRegister(uint8_t port)
{
    board_sync();
    return &use_port(port).mode;
}

volatile uint8_t *portInputRegister(uint8_t port)
{
    use_port(port).input_is_used = true;
    board_hooks.read_ports = read_ports;
    if (board_sync())
        read_ports();
    return &use_port(port).input;
}

volatile uint8_t *avr_status_register()
{
    board_hooks.write_ports = write_ports;
    return &status;
}

void sei()
{
    SREG = INTERRUPT_FLAG;
    board_sync();
}

void cli()
{
    SREG = 0;
    board_sync();
}

void avr_leave_atomic(const uint8_t *saved)
{
    SREG = *saved;
    board_sync();
}

void pinMode(uint8_t pin, uint8_t mode)
{
    board_pin_call(core_times().pin_mode_ns);
    Port &port = use_port(digitalPinToPort(pin));
    bool drives = mode == OUTPUT || mode == OUTPUT_OPEN_DRAIN;
    set_bit(port.mode, pin, drives);
    set_bit(port.open_drain, pin, mode == OUTPUT_OPEN_DRAIN);
    if (!drives)
        set_bit(port.output, pin, mode == INPUT_PULLUP);
    board_sync();
}

void digitalWrite(uint8_t pin, uint8_t level)
{
    board_pin_call(core_times().digital_ns);
    set_bit(use_port(digitalPinToPort(pin)).output, pin, level != LOW);
    board_sync();
}

int digitalRead(uint8_t pin)
{
    board_pin_call(core_times().digital_ns);
    return !board_is_running() || board_pin_read(wired(pin));
}

int analogRead(uint8_t pin)
{
    delayMicroseconds(100);
    if (!board_is_running())
        return 0;
    board_pin *input =
        wired(pin < A0 && core_is(CORE_IS_AVR) ? static_cast<uint8_t>(A0 + pin) : pin);
    if (input->line == HOST_NO_PIN)
        board_ignore("analogRead");
    return board_pin_peek(input) ? (1 << analog_bits()) - 1 : 0;
}

void analogReadResolution(int bits)
{
    chosen_analog_bits = constrain(bits, 1, 16);
}

void analogWrite(uint8_t pin, int duty)
{
    if (duty > 0 && duty < UINT8_MAX)
        board_ignore("PWM");
    digitalWrite(pin, duty >= 128);
    pinMode(pin, OUTPUT);
}

void analogReference(int /*source*/)
{
    board_ignore("analogReference");
}

void analogWriteResolution(int /*bits*/)
{
    board_ignore("PWM");
}

void tone(uint8_t /*pin*/, unsigned /*hz*/, uint32_t /*ms*/)
{
    board_ignore("tone");
}

void noTone(uint8_t pin)
{
    digitalWrite(pin, LOW);
}

void shiftOut(uint8_t data, uint8_t clock, uint8_t order, uint8_t value)
{
    for (int i = 0; i < 8; i++) {
        digitalWrite(data, bitRead(value, order == LSBFIRST ? i : 7 - i));
        digitalWrite(clock, HIGH);
        digitalWrite(clock, LOW);
    }
}

uint8_t shiftIn(uint8_t data, uint8_t clock, uint8_t order)
{
    int value = 0;
    for (int i = 0; i < 8; i++) {
        digitalWrite(clock, HIGH);
        value |= digitalRead(data) << (order == LSBFIRST ? i : 7 - i);
        digitalWrite(clock, LOW);
    }
    return static_cast<uint8_t>(value);
}

uint32_t pulseIn(uint8_t pin, uint8_t level, uint32_t timeout_us)
{
    if (!board_sync())
        return 0;
    board_pin *input = wired(pin);
    bool high = level != LOW;
    uint64_t deadline_ns = host_clock_ns() + uint64_t{timeout_us} * NS_PER_US;
    if (!wait_for_level(input, !high, deadline_ns) || !wait_for_level(input, high, deadline_ns))
        return 0;
    uint64_t start_ns = host_clock_ns();
    return wait_for_level(input, !high, deadline_ns)
               ? static_cast<uint32_t>((host_clock_ns() - start_ns) / NS_PER_US)
               : 0;
}

void attachInterrupt(int interrupt, void (*handler)(), int mode)
{
    if (interrupt < 0 || !board_sync())
        return;
    /* Other cores take the pin itself, and the low byte of digitalPinToInterrupt is that. */
    auto pin =
        static_cast<uint8_t>(interrupt < 2 && core_is(CORE_IS_AVR) ? interrupt + 2 : interrupt);
    host_edge edges = mode == RISING || mode == HIGH ? HOST_RISING : HOST_FALLING;
    board_pin_on_edge(wired(pin), mode == CHANGE ? HOST_BOTH_EDGES : edges,
                      handler ? run_handler : nullptr, reinterpret_cast<void *>(handler));
}

void detachInterrupt(int interrupt)
{
    attachInterrupt(interrupt, nullptr, CHANGE);
}
