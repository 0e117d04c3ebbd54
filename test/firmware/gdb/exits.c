/* flags: -msim */
int status = 42;

int main(void) {
  return status++;
}
