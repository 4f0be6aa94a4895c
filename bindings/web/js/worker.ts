import initialize, { Decoder } from "../build/decoder/codec.js";
import { serve } from "./remote.js";
import { OpenFiles } from "./service.js";

serve(new OpenFiles({ initialize, Decoder }).service());
