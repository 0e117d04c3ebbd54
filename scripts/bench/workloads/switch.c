/* Switch-heavy code: a frame parser as a state machine, feeding a small stack machine. */
#include "workload.h"

#define ROUNDS 1000
#define STREAM 1500
#define FLAG 0x7e
#define ESCAPE 0x7d

enum state { IDLE, ADDRESS, LENGTH, PAYLOAD, ESCAPED, CHECK, DISCARD };

static uint8_t stream[STREAM];
static enum state state;
static uint8_t remaining, sum, top;
static uint16_t stack[8], frames;

#define TOP stack[top & 7]
#define SECOND stack[(top - 1) & 7]

static NOINLINE void execute(uint8_t code) {
  uint16_t operand = code >> 4;
  switch (code & 15) {
    case 0: top++; TOP = operand; break;
    case 1: top--; break;
    case 2: SECOND += TOP; top--; break;
    case 3: SECOND -= TOP; top--; break;
    case 4: SECOND ^= TOP; break;
    case 5: TOP = (unsigned)TOP * (operand | 1); break;
    case 6: TOP = (unsigned)TOP << (operand & 3); break;
    case 7: TOP >>= operand & 3; break;
    case 8: top++; TOP = SECOND; break;
    case 9: TOP = ~TOP; break;
    case 10: if (TOP > SECOND) TOP = SECOND; break;
    case 11: TOP += frames; break;
    case 12: TOP /= operand + 1; break;
    case 13: TOP |= operand; break;
    case 14: stack[operand & 7] = TOP; break;
    default: TOP = stack[operand & 7] + 1;
  }
}

static NOINLINE void receive(uint8_t byte) {
  switch (state) {
    case IDLE: if (byte == FLAG || byte < 0x40) state = ADDRESS; break;
    case ADDRESS: sum = byte; state = byte & 7 ? LENGTH : DISCARD; break;
    case LENGTH: remaining = byte % 32 + 1; state = PAYLOAD; break;
    case PAYLOAD:
      if (byte == ESCAPE) { state = ESCAPED; break; }
      execute(byte);
      sum += byte;
      if (--remaining == 0) state = CHECK;
      break;
    case ESCAPED: execute(byte ^ 0x20); state = PAYLOAD; break;
    case CHECK: frames += (sum ^ byte) & 1; state = IDLE; break;
    case DISCARD: if (byte & 0x80) state = IDLE; break;
  }
}

int main(void) {
  for (uint16_t round = 0; round < ROUNDS; round++) {
    for (uint16_t i = round ? round % 16 : 0; i < STREAM; i += round ? 16 : 1) stream[i] = next_random();
    for (uint16_t i = 0; i < STREAM; i++) receive(stream[i]);
    fold(TOP);
    fold(frames);
  }
  return verdict(0xb06c592f);
}
