// Writes the conformance files and their manifest into a folder:
//
//     c++ -std=c++20 -O2 format-spec/conformance/generator/*.cpp -o generate
//     ./generate format-spec/conformance

#include <filesystem>
#include <fstream>
#include <iostream>

#include "suite.hpp"

int main(int argc, char** argv) {
    if (argc != 2) {
        std::cerr << "usage: generate FOLDER\n";
        return 1;
    }
    try {
        const forge::suite all = forge::whole_suite();
        for (const auto& [name, contents] : all.files()) {
            const std::filesystem::path path = std::filesystem::path(argv[1]) / name;
            std::filesystem::create_directories(path.parent_path());
            if (!(std::ofstream(path, std::ios::binary) << contents << std::flush)) {
                std::cerr << "cannot write " << path << '\n';
                return 1;
            }
        }
    } catch (const std::exception& failure) {
        std::cerr << failure.what() << '\n';
        return 1;
    }
}
