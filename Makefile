# The front door. Each target installs what it needs.

CARGO := tools/scripts/cargo
FERRODOS := target/release/ferrodos
IMAGE := target/ferrodos.img
EXAMPLES := $(patsubst programs/examples/%.asm,target/examples/%.com,$(wildcard programs/examples/*.asm))

.PHONY: bench run image build dist test lint

# The floppy keeps the files that you save, so only `make image` replaces it.
run: build
	tools/scripts/setup run
	test -e $(IMAGE) || $(MAKE) image
	@test -z "$$(find $(FERRODOS) -newer $(IMAGE))" || echo '$(IMAGE) has an older system: see `make image`.'
	$(FERRODOS) boot $(IMAGE)

image: build $(EXAMPLES)
	$(FERRODOS) image new $(IMAGE) --size 1440K --system --force
	for example in $(EXAMPLES); do $(FERRODOS) image put $(IMAGE) $$example EXAMPLES || exit; done

build:
	tools/scripts/setup build
	$(CARGO) build --release --locked

dist: build
	tools/scripts/dist $(FERRODOS) target/dist

target/examples/%.com: programs/examples/%.asm | build
	mkdir -p $(@D)
	nasm -o $@ $<

test: lint
	$(CARGO) test --workspace --locked
	tests/ordinary-user.sh
	tests/install.sh

# With FERRODOS_LINT, build.rs also runs clippy on the crates for the two bare-metal targets.
lint:
	tools/scripts/setup test
	$(CARGO) fmt --all --check
	FERRODOS_LINT=1 $(CARGO) clippy --workspace --all-targets --locked -- -D warnings

# PEERS names other DOS floppies to compare with, JOBS a folder of further jobs, and OPTIONS
# is for `bench --help`.
bench: image
	tools/scripts/setup test
	$(CARGO) run --locked --package bench -- --ferrodos $(FERRODOS) $(IMAGE) $(PEERS) \
		$(if $(JOBS),--jobs '$(JOBS)') $(OPTIONS)
