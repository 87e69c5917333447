#pragma once

#include "common/failure.hpp"
