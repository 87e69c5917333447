#pragma once

#include "common/text.hpp"
