"""Networks for terms of any size, ending in any linear map."""
