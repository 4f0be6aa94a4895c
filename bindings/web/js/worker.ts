import { newDecoder } from "./load.js";
import { serve } from "./remote.js";
import { newService } from "./service.js";

serve(newService(newDecoder));
