import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.nio.ByteBuffer;

/** Reads a file of class files, each behind a kind byte and a u4 length, and prints a verdict for each. */
class LoadGenerated extends ClassLoader {
    public static void main(String[] args) throws IOException {
        try (var in = new DataInputStream(new BufferedInputStream(new FileInputStream(args[0])))) {
            for (int kind; (kind = in.read()) >= 0; ) {
                byte[] bytes = in.readNBytes(in.readInt());
                try {
                    System.out.println(kind == 'M' ? readModule(bytes) : new LoadGenerated().load(bytes));
                } catch (LinkageError | RuntimeException | ClassNotFoundException e) {
                    System.out.println(e.toString().replaceAll("\\s+", " "));
                }
            }
        }
    }

    static String readModule(byte[] bytes) {
        ModuleDescriptor.read(ByteBuffer.wrap(bytes));
        return "read";
    }

    String load(byte[] bytes) throws ClassNotFoundException {
        // Initializing a class links it, which runs the verifier.
        Class.forName(defineClass(null, bytes, 0, bytes.length).getName(), true, this);
        return "loaded";
    }
}
