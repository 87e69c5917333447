# Each NAME.cpp makes the program bench_NAME. The peers are linked here and nowhere else.

# huff0's functions are visible only in the static libzstd.
find_library(ZSTD_STATIC libzstd.a REQUIRED)
find_library(HTSCODECS htscodecs REQUIRED)
find_library(LZ4 lz4 REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Boost REQUIRED COMPONENTS iostreams)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(bench_support STATIC ${support_sources})
target_include_directories(bench_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(bench_support PUBLIC huffstream_internal Boost::iostreams
  ${ZSTD_STATIC} ${HTSCODECS} ${LZ4} LibLZMA::LibLZMA ZLIB::ZLIB ${CMAKE_DL_LIBS})

file(GLOB programs CONFIGURE_DEPENDS *.cpp)
foreach(program IN LISTS programs)
  get_filename_component(name ${program} NAME_WE)
  add_executable(bench_${name} ${program})
  target_link_libraries(bench_${name} PRIVATE bench_support)
endforeach()
