# Copy to .gitlab-ci.yml, and set EMULATOR. It compiles the firmware and runs the scenarios in scenarios/.
variables:
  # End it with #TAG or #COMMIT to pin a version.
  EMULATOR: https://example.com/OWNER/m32c-gdbserver.git
  IMAGE: $CI_REGISTRY_IMAGE/m32c-gdbserver:toolchain

stages: [image, test]

# Compiling the toolchain is slow, so the image is kept in this project's registry, and is made
# again only when this file changes.
image:
  stage: image
  image: docker:27
  services: [docker:27-dind]
  rules:
    - changes: [.gitlab-ci.yml]
  script:
    - echo "$CI_REGISTRY_PASSWORD" | docker login -u "$CI_REGISTRY_USER" --password-stdin "$CI_REGISTRY"
    - docker build --target toolchain -t "$IMAGE" "$EMULATOR"
    - docker push "$IMAGE"

scenarios:
  stage: test
  image:
    name: $IMAGE
    # GitLab needs a shell, not the emulator.
    entrypoint: ['']
  parallel: 2
  script:
    - make
    - >
      m32c-gdbserver test scenarios --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL"
      --junit results/junit.xml --artifacts results
  artifacts:
    when: always
    paths: [results]
    reports:
      junit: results/junit.xml
