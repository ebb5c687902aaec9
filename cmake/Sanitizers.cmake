# Builds for the checks, which are compiled once and run briefly, and so must above all compile quickly.
if(PATHMILL_SANITIZE)
  add_compile_options(-fsanitize=${PATHMILL_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${PATHMILL_SANITIZE})
endif()
if(PATHMILL_FUZZ)
  # Only the readers report their coverage, which would slow the searches several times.
  file(CONFIGURE OUTPUT fuzzed.txt CONTENT "src:*unity_io*\nsrc:*expression*\nsrc:*fuzz*\nfun:*\n")
  add_compile_options(-fsanitize=fuzzer-no-link -fsanitize-coverage-allowlist=${PROJECT_BINARY_DIR}/fuzzed.txt)
endif()

# Optimises only the targets in which the tests spend their time.
function(pathmill_compile_quickly target)
  if(PATHMILL_SANITIZE AND target MATCHES "^pathmill_(kernels|jobs|io|oracles)$")
    target_compile_options(${target} PRIVATE -O1)
  endif()
endfunction()
