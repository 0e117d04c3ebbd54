# The demo in one container, and a script that presses its button in another. From a clone:
#   docker compose -f examples/ci/compose.yaml run --rm stimulus
services:
  chip:
    build: ../..
    # Other services reach it by its name, which it would otherwise refuse as a foreign Host.
    command: [--demo, --allow-host, chip]
    # For GDB and the panel. Whoever reaches these ports controls the chip, so they stay on loopback.
    ports: ['127.0.0.1:3333:3333', '127.0.0.1:3334:3334']

  stimulus:
    image: python:3.12-slim
    depends_on:
      chip: { condition: service_healthy }
    volumes: ['../stimulus:/stimulus:ro']
    command: [sh, -c, 'pip install --quiet websockets && python /stimulus/button.py ws://chip:3334']
